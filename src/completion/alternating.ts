// What the solvers that refit rows and columns in turn have in common: the cells in both orders, and their misfit.

import type { Random } from '../core/random.js';
import { clone, copy } from '../linalg/dense/copy.js';
import { distance, norm } from '../linalg/dense/reduce.js';
import { scaleRows } from '../linalg/dense/rows.js';
import { BilinearFactors, productWith } from '../linalg/prox/bilinear.js';
import { type Cells, transposeCells } from '../linalg/sparse/compressed.js';
import { type FactorForm, misfitCells } from '../linalg/sparse/factors.js';
import { loadSparse } from '../linalg/sparse/operand.js';
import { allocateLike, scoped, vectorOf } from '../wasm/arena.js';
import type { SparseView } from '../wasm/sparse-view.js';
import type { View } from '../wasm/view.js';
import { knownShare } from './cells.js';

/** Its views are allocated in the current scope. */
export class KnownCells {
  readonly byRow: SparseView;
  /** The transpose, listed by its own rows. */
  readonly byColumn: SparseView;
  readonly count: number;
  /** The cells less their last fit. */
  readonly residual: SparseView;
  /** Of all the cells. */
  readonly share: number;

  constructor(cells: Cells) {
    this.byRow = loadSparse(cells);
    this.byColumn = loadSparse(transposeCells(cells));
    this.count = cells.data.length;
    this.residual = this.byRow.withData(clone(this.byRow.data));
    this.share = knownShare(cells);
  }

  /** Records a new fit. Returns the root mean squares of its residual, and of its change from the last one. */
  measure(left: View, right: View, form: FactorForm): { misfit: number; move: number } {
    return scoped(() => {
      const fresh = misfitCells(allocateLike(this.residual.data), this.byRow, left, right, form);
      const root = Math.sqrt(this.count || 1);
      const move = distance(fresh, this.residual.data) / root;
      return { misfit: norm(copy(this.residual.data, fresh)) / root, move };
    });
  }

  /** The residual's largest singular value, over the one that it would have if it were evenly spread noise. */
  structureLeft(random: Random): number {
    const { rows, cols, data } = this.residual;
    const edge = (norm(data) * (Math.sqrt(rows) + Math.sqrt(cols))) / Math.sqrt(rows * cols);
    return scoped(() => this.leadingDirections(Math.min(4, rows, cols), random).values[0] / edge);
  }

  /**
   * out ← the leading right singular vectors of the residual, as long as they would be beside row factors of
   * unit variance.
   */
  proposeFactors(out: View, random: Random): void {
    scoped(() => {
      const { W, values } = this.leadingDirections(out.cols, random);
      const lengths = values.map((value) => value / (this.share * Math.sqrt(this.byRow.rows)));
      scaleRows(copy(out, W).T, vectorOf(lengths));
    });
  }

  private leadingDirections(count: number, random: Random): BilinearFactors {
    return new BilinearFactors(productWith(this.residual), this.residual, count, random);
  }
}
