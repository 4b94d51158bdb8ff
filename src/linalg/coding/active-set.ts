import { allocateIndices, allocateVector } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { copy } from '../dense/copy.js';
import { rowPitch, vectorAddress } from '../dense/layout.js';
import { subtractRows } from '../dense/rows.js';
import type { Code } from './codes.js';
import type { AtomRanking, Dictionary } from './dictionary.js';

/** The weights of ‖c‖₁ and ½‖c‖². */
export interface Penalties {
  readonly l1: number;
  readonly l2: number;
}

/** An atom with less than this share of its square outside the span of the others is in that span, to rounding. */
const DEPENDENT = 64 * Number.EPSILON;
const FIRST_CAPACITY = 16;

/**
 * The atoms S that one signal uses, with the Cholesky factor of G_SS + ridge·I kept up to date as they come and go.
 * It takes more of the arena as it grows, so `add` must be called in the scope that made it.
 */
export class ActiveSet {
  size = 0;
  /** The first `size` entries of these three belong to the active atoms, in order of arrival. */
  support: Indices;
  code: View;
  private targets: View;
  protected factor: View;
  protected scratch: View;
  private readonly dictionary: Dictionary;
  protected readonly ridge: number;

  constructor(dictionary: Dictionary, ridge: number, capacity = FIRST_CAPACITY) {
    this.support = allocateIndices(capacity);
    this.code = allocateVector(capacity);
    this.targets = allocateVector(capacity);
    this.factor = allocateVector(triangle(capacity));
    this.scratch = allocateVector(3 * capacity);
    this.dictionary = dictionary;
    this.ridge = ridge;
  }

  /**
   * Appends an atom, with a coefficient of 0 and its entry of the right-hand side.
   * Returns false if it depends on the others: its pivot is then a rounding error, and a solve runs off along the null vector.
   */
  add(atom: number, target: number): boolean {
    this.reserve(this.size + 1);
    const k = this.size++;
    const row = triangle(k);
    this.support.put(k, atom);
    this.code.put(k, 0);
    this.targets.put(k, target);
    for (let p = 0; p < k; p++) this.factor.put(row + p, this.product(this.support.at(p), atom));
    this.factor.put(row + k, this.product(atom, atom) + this.ridge);
    return Boolean(kernels().packedAppend(k, this.factor.address, DEPENDENT));
  }

  has(atom: number): boolean {
    for (let p = 0; p < this.size; p++) if (this.support.at(p) === atom) return true;
    return false;
  }

  remove(position: number): void {
    kernels().packedRemove(this.size--, position, this.factor.address, this.scratch.address);
    for (let p = position; p < this.size; p++) {
      this.support.put(p, this.support.at(p + 1));
      this.code.put(p, this.code.at(p + 1));
      this.targets.put(p, this.targets.at(p + 1));
    }
  }

  /** (G_SS + ridge·I)⁻¹·targets, in `out` or else in a view that lasts until the set changes. */
  solve(out: View = this.scratch): View {
    kernels().packedSolve(this.size, this.factor.address, this.targets.address, out.address);
    return out;
  }

  /** out ← base − code·rows_S. With the atoms for `rows` that is the residual; with their Gram matrix, its correlations. */
  subtract(out: View, base: View, rows: View): View {
    return subtractRows(out, base, rows, this.support.slice(0, this.size), this.code.slice(0, this.size));
  }

  /** Zeroes the correlations of the active atoms and the excluded one, so that no ranking picks them. */
  mask(correlations: View, excluded: number): View {
    kernels().clearSupport(this.size, this.support.address, vectorAddress(correlations, this.dictionary.atoms.rows));
    if (excluded >= 0) correlations.put(excluded, 0);
    return correlations;
  }

  read(): Code {
    const { i32, f64 } = engine();
    const found: Code = { support: new Array(this.size), values: new Array(this.size) };
    for (let p = 0, atom = this.support.address >>> 2, value = this.code.address >>> 3; p < this.size; p++) {
      found.support[p] = i32[atom + p];
      found.values[p] = f64[value + p];
    }
    return found;
  }

  /** A scan has just brought the rows of the active atoms into the cache, so pass one of those as i. */
  private product(i: number, j: number): number {
    const { atoms, gram } = this.dictionary;
    return gram ? gram.get(i, j) : kernels().dot(atoms.cols, atoms.row(i).address, atoms.row(j).address);
  }

  protected reserve(atoms: number): void {
    if (atoms <= this.support.length) return;
    const capacity = Math.max(atoms, 2 * this.size);
    const widened = (old: View, length: number): View => {
      const wide = allocateVector(length);
      copy(wide.slice(0, old.size), old);
      return wide;
    };
    const support = allocateIndices(capacity);
    support.slice(0, this.support.length).write(this.support.read());
    this.support = support;
    this.code = widened(this.code, capacity);
    this.targets = widened(this.targets, capacity);
    this.factor = widened(this.factor, triangle(capacity));
    this.scratch = allocateVector(3 * capacity);
  }
}

/** The active set of a lasso on a Gram matrix: minimise ½c·(G + l2·I)·c − b·c + l1·‖c‖₁. Its code is the minimum for its signs. */
export class SignedSet extends ActiveSet {
  private readonly gram: View;
  private readonly ranking: AtomRanking;
  private readonly b: View;
  private readonly l1: number;

  /** `start` has no zeros. */
  constructor(dictionary: Required<Dictionary>, ranking: AtomRanking, b: View, { l1, l2 }: Penalties, start: Code) {
    super(dictionary, l2, start.support.length + 4 * FIRST_CAPACITY);
    this.gram = dictionary.gram;
    this.ranking = ranking;
    this.b = b;
    this.l1 = l1;
    this.size = start.support.length;
    if (this.size === 0) return;
    this.support.slice(0, this.size).write(start.support);
    this.code.slice(0, this.size).write(start.values);
    this.advance(0, 0);
  }

  /** Lets in the ranking's first `count` picks, for as long as they score above `floor`. Returns whether any could enter. */
  admit(count: number, floor: number): boolean {
    this.reserve(this.size + count);
    return count > 0 && this.advance(count, floor);
  }

  /** `norm` plus the lengths of the code's terms: the size of what cancels in the residual. */
  cancelling(norm: number): number {
    const { size, support, code, ranking } = this;
    return kernels().addTermSizes(norm, size, support.address, code.address, ranking.weights.address);
  }

  private advance(count: number, floor: number): boolean {
    const { gram, ranking } = this;
    // biome-ignore format: the candidates, the problem, then the state
    const size = kernels().lassoSteps(
      count, ranking.picks.address,
      gram.address, rowPitch(gram), vectorAddress(this.b, gram.rows), ranking.weights.address, this.l1, this.ridge, floor,
      this.size, this.support.address, this.code.address, this.factor.address, this.scratch.address,
    );
    if (size >= 0) this.size = size;
    return size >= 0;
  }
}

function triangle(order: number): number {
  return (order * (order + 1)) / 2;
}
