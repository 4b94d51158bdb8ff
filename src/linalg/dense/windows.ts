import { View } from '../../wasm/view.js';

/** Every `step`-th run of `length` rows of a packed matrix, each as one row. They overlap, so they are only to be read. */
export function rowWindows(x: View, length: number, step: number): View {
  if (!x.isPacked || length > x.rows)
    throw new RangeError(`No windows of ${length} rows in a ${x.rows} × ${x.cols} view`);
  return new View(x.address, Math.floor((x.rows - length) / step) + 1, length * x.cols, step * x.cols, 1);
}
