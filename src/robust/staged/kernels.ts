import { packedSize } from '../../linalg/dense/layout.js';
import { allocateSingles, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { Singles } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';

/** R ← L + E, where E is R clipped to ±level or, when rejecting, R without its entries beyond level. Returns ‖E‖. */
export function residualToTarget(R: View, L: View, level: number, rejecting: boolean): number {
  return Math.sqrt(kernels().stagedTarget(packedSize(R, L), L.address, R.address, level, rejecting));
}

/** X − L in singles, which hold each cell to seven digits of its own size, however small it has become. */
export class RoughResidual {
  readonly cells: Singles;
  /** What 1 in `cells` stands for. */
  readonly unit: number;
  private readonly X: View;
  /** The cells, and zeros to fill the last vector. */
  private readonly run: Singles;

  /** Allocates in the current scope, for a packed X whose cells have this typical size. */
  constructor(X: View, typical: number) {
    [this.X, this.unit] = [X, typical];
    this.run = allocateSingles(1, 4 * Math.ceil(X.size / 4));
    for (let k = X.size; k < this.run.size; k++) this.run.set(0, k, 0);
    const [rowStride, colStride] = X.isPacked ? [X.cols, 1] : [1, X.rows];
    this.cells = new Singles(this.run.address, X.rows, X.cols, rowStride, colStride);
  }

  /** cells ← X − L. Returns how far L lies from `previous`: in norm, and in its largest entry. */
  measure(L: View, previous: View): { change: number; move: number } {
    return scoped(() => {
      const { X, unit, run } = this;
      const [n, tally] = [packedSize(previous, X, L), allocateVector(2)];
      kernels().stagedResidual(n, X.address, L.address, previous.address, 1 / unit, run.address, tally.address);
      return { change: Math.sqrt(tally.at(0)), move: tally.at(1) };
    });
  }

  /** cells ← the E of `residualToTarget`. Returns ‖E‖. */
  tame(level: number, rejecting: boolean): number {
    const { unit, run } = this;
    return unit * Math.sqrt(kernels().stagedTame(run.size, run.address, level / unit, rejecting));
  }
}
