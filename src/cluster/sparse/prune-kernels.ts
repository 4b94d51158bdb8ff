import type { Code } from '../../linalg/coding/codes.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { rowPitch } from '../../linalg/dense/layout.js';
import { gram } from '../../linalg/dense/multiply.js';
import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

export interface PruneSettings {
  /** The weight of ‖z‖₁. */
  readonly l1: number;
  /** The inverse of the step length. A code with more than half this many entries raises it, to keep descending. */
  readonly curvature: number;
  readonly steps: number;
  /** Stop sooner once no entry moves by more than this. */
  readonly tolerance: number;
}

/**
 * Proximal gradient descent on ‖x − z·atoms‖² + l1·‖z‖₁ + Σ price·[z ≠ 0], where x is one of the atoms and none is longer than 1.
 * Offer the entries that may be non-zero, each at its price, and then run.
 */
export class Pruner {
  /** The most that one step can gain by reviving an entry, for a residual of length 1. Dearer zeros need not be offered. */
  readonly reach: number;
  /** The steps that the last run took, and the largest move in its last step. */
  taken = 0;
  move = 0;
  private size = 0;
  private readonly members: Indices;
  private readonly code: View;
  private readonly prices: View;
  private readonly scratch: View;
  private readonly dictionary: Dictionary;
  private readonly settings: PruneSettings;

  constructor(dictionary: Dictionary, settings: PruneSettings) {
    const n = dictionary.atoms.rows;
    const slope = Math.max(2 - settings.l1, 0);
    this.reach = (slope * slope) / (2 * settings.curvature);
    this.members = allocateIndices(n);
    this.code = allocateVector(n);
    this.prices = allocateVector(n);
    this.scratch = allocateVector(n + 2);
    this.dictionary = dictionary;
    this.settings = settings;
  }

  /** At most once for each atom, between runs. */
  offer(atom: number, value: number, price: number): void {
    if (value === 0 && price > this.reach) return;
    this.members.put(this.size, atom);
    this.code.put(this.size, value);
    this.prices.put(this.size++, price);
  }

  /** The code of atom `own`, without zeros. */
  run(own: number): Code {
    const { atoms, gram: G } = this.dictionary;
    if (G) return this.descend(G, own);
    return scoped(() => {
      const members = [...this.members.slice(0, this.size).read(), own];
      const block = gatherRows(allocate(members.length, atoms.cols), atoms, members);
      for (let p = 0; p < this.size; p++) this.members.put(p, p);
      const { support, values } = this.descend(gram(allocate(block.rows, block.rows), block), this.size);
      return { support: support.map((p) => members[p]), values };
    });
  }

  private descend(G: View, own: number): Code {
    const { members, code, prices, scratch, settings } = this;
    // biome-ignore format: the entries, the problem, then the schedule
    const left = kernels().pruneCode(
      this.size, members.address, code.address, prices.address,
      G.address, rowPitch(G), G.row(own).address, settings.l1,
      settings.curvature, this.reach, Math.min(settings.steps, 0x7fff_ffff), settings.tolerance, scratch.address,
    );
    this.size = 0;
    this.taken = scratch.at(0);
    this.move = scratch.at(1);
    const found: Code = { support: [], values: [] };
    for (let p = 0; p < left; p++) {
      if (code.at(p) === 0) continue;
      found.support.push(members.at(p));
      found.values.push(code.at(p));
    }
    return found;
  }
}
