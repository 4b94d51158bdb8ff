import type { Random } from '../../core/random.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Graph } from '../../graph/graph.js';
import { degreesOf } from '../../graph/graph.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, scale, zeros } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { densify, loadSparse, multiplySparse } from '../../linalg/sparse/operand.js';
import { blockWidth, filteredIteration, type Product } from '../../linalg/spectral/chebyshev.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';

/** The vectors weigh edges that are kept or dropped for good, so they are found more finely than for a cut. */
const TOLERANCE = 3e-5;
/** Noise in the start lets an eigenvector that the old block lacks show itself. */
const NOISE = 1e-2;

/** The k leading eigenvectors of a graph that changes a little between calls. Allocates in the current scope. */
export class LeadingVectors {
  private readonly block: View;
  private readonly k: number;
  private readonly random: Random;

  constructor(n: number, k: number, random: Random) {
    const width = blockWidth(k);
    this.block = zeros(n, n <= 4 * width ? k : width);
    this.k = k;
    this.random = random;
  }

  get vectors(): View {
    return this.block.colRange(0, this.k);
  }

  /** Of W, which is symmetric and non-negative, with a zero diagonal. Returns `vectors`. */
  ofAffinity(W: Graph): View {
    return this.update(W, () => 0);
  }

  /** Those of the smallest eigenvalues of its Laplacian L: the leading ones of I − L / the largest degree. */
  ofLaplacian(W: Graph): View {
    return this.update(W, (degree) => 1 - degree);
  }

  /** W is divided by its largest degree, which by Gershgorin's theorem keeps either spectrum in [−1, 1]. */
  private update(W: Graph, diagonalOf: (degree: number) => number): View {
    const { block, k } = this;
    const degrees = degreesOf(W);
    const unit = degrees.reduce((most, degree) => Math.max(most, degree)) || 1;
    scoped(() => {
      const [n, values] = [W.rows, allocateVector(k)];
      const edges = W instanceof SparseMatrix ? loadSparse(W) : W;
      const diagonal = vectorOf(degrees.map((degree) => diagonalOf(degree / unit)));
      const spare = allocateLike(block);
      if (block.cols === k) {
        const A = edges instanceof SparseView ? densify(allocate(n, n), edges) : clone(edges);
        scale(A, 1 / unit)
          .diagonal()
          .write(diagonal.read());
        eigh(A, values, block);
        return;
      }
      const product: Product = (out, X, alpha, beta) => {
        if (edges instanceof SparseView) multiplySparse(out, edges, X, alpha / unit, beta);
        else multiply(out, edges, X, alpha / unit, beta);
        addScaled(out, alpha, scaleRows(copy(spare, X), diagonal));
      };
      addScaled(block, NOISE / Math.sqrt(n), fillGaussian(spare, this.random));
      filteredIteration(product, values, block, allocateColumns(n, 0), { tolerance: TOLERANCE });
    });
    return this.vectors;
  }
}
