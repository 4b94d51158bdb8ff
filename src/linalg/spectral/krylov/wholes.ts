import { kernels } from '../../../wasm/engine.js';
import type { Wholes } from '../../../wasm/narrow-view.js';
import type { View } from '../../../wasm/view.js';
import { copy } from '../../dense/copy.js';
import { scale, zeros } from '../../dense/entrywise.js';
import { rowPitch } from '../../dense/layout.js';
import type { Operator } from './operator.js';

/** WᵀW. Thin products wait on memory, and W takes a quarter of that of doubles, so it is widened only in registers. */
export function wholeNormalOperatorOf(W: Wholes): Operator {
  const { rows: n, cols: d } = W;
  const apply = (out: View, X: View): void => {
    const { addWholeNormalPair } = kernels();
    const [columns, sums] = [0, 1].map(() => zeros(2 * Math.ceil(X.cols / 2), d).T);
    const addRows = (top: number, pitch: number): void => {
      for (let j = 0; j < X.cols; j += 2)
        addWholeNormalPair(d, W.row(top).address, pitch, columns.col(j).address, sums.col(j).address);
    };
    const whole = n - (n % 4);
    copy(columns.colRange(0, X.cols), X);
    for (let top = 0; top < whole; top += 4) addRows(top, rowPitch(W));
    // A row left over is taken four times, at a quarter of the weight.
    scale(columns, 1 / 4);
    for (let top = whole; top < n; top++) addRows(top, 0);
    copy(out, sums.colRange(0, X.cols));
  };
  return { rows: d, cols: d, flops: 4 * W.size, narrow: true, apply };
}
