// How a product is shared among threads.

import type { Layout } from '../../wasm/layout.js';
import type { View } from '../../wasm/view.js';

/** C ← αA·B + βC, where C is a column or has contiguous rows. If `lower`, only on and below its diagonal. */
export type Product<Out = View, In = View> = [C: Out, A: In, B: In, alpha: number, beta: number, lower: boolean];

/** The work, in multiplications, that repays handing a strip to another thread. */
const LEAST_WORK = 500_000;
/** Fetching an entry of a thin product's large operand takes about as long as this many multiplications. */
const FETCH = 6;
/**
 * An entry's roundings depend on whether a side of C is thin (`THIN` in gemm.ts), and in a column on its place among four.
 * Strips that start at multiples of 4 and are at least this wide change neither, so any such cut gives the same bits.
 */
const LEAST_WIDTH = 32;
/** Each strip packs the shared operand anew, as `gemm` does anyway for this many columns. Narrower ones cost extra. */
const FREE_WIDTH = 256;
const MOST_STRIPS_EACH = 8;

/** Cuts across the longer side of C, or for a triangle between columns, into strips of equal work. */
export function cut<Out extends Layout, In extends Layout>(
  [C, A, B, alpha, beta, lower]: Product<Out, In>,
  threads: number,
): Product<Out, In>[] {
  const side = Math.max(C.rows, C.cols);
  const work = side * A.cols * (Math.min(C.rows, C.cols) / (lower ? 2 : 1) + FETCH);
  const each = Math.max(1, Math.min(Math.floor(side / FREE_WIDTH / threads), MOST_STRIPS_EACH));
  const count = Math.floor(Math.min(threads * each, work / LEAST_WORK));
  if (threads < 2 || count < 2) return [];

  const strips: Product<Out, In>[] = [];
  for (let k = 1, from = 0; from < side; k++) {
    const share = lower ? 1 - Math.sqrt(1 - k / count) : k / count;
    const edge = Math.max(from + LEAST_WIDTH, 4 * Math.round((share * side) / 4));
    const to = edge > side - LEAST_WIDTH ? side : edge;
    const below = lower ? from : 0;
    strips.push(
      lower || C.cols > C.rows
        ? [C.colRange(from, to).rowRange(below), A.rowRange(below), B.colRange(from, to), alpha, beta, lower]
        : [C.rowRange(from, to), A.rowRange(from, to), B, alpha, beta, lower],
    );
    from = to;
  }
  return strips;
}
