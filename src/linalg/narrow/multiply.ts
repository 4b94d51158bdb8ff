// Products at twice the speed of doubles (singles) and four times (whole numbers), for views of any grain.
// An entry of C has the same bits whichever rows and columns are computed with it.

import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { Singles, type Wholes } from '../../wasm/narrow-view.js';
import { View } from '../../wasm/view.js';
import { mirrorLower } from '../dense/copy.js';
import { expectShape } from '../dense/layout.js';
import { cut, type Product } from '../dense/strips.js';
import { currentCrew, type Task } from '../tasks.js';
import { toSingles } from './convert.js';

type NarrowProduct = Product<View | Singles, Singles | Wholes>;

const LARGEST_INT32 = 0x7fff_ffff;

/**
 * C ← αA·B + βC, to about 10⁻⁷·|A|·|B|, for an A with at least one column. C is not read when β = 0. Returns C.
 * An operand of doubles is rounded first, as it is: that suits a small one of moderate size, such as a basis.
 */
export function multiplySingles<Out extends View | Singles>(
  C: Out,
  A: Singles | View,
  B: Singles | View,
  alpha = 1,
  beta = 0,
): Out {
  scoped(() => spread([C, rounded(A), rounded(B), alpha, beta, false]));
  return C;
}

/** C ← αA·B + βC. With α and β of 0 or a power of two, and whole numbers in C, it is exact. Returns C. */
export function multiplyWholes(C: View, A: Wholes, B: Wholes, alpha = 1, beta = 0): View {
  spread([C, A, B, alpha, beta, false]);
  return C;
}

/** C ← αA·Aᵀ + βC, exactly symmetric and in half the work. For AᵀA pass `A.T`. Returns C. */
export function gramNarrow(C: View, A: Singles | Wholes, alpha = 1, beta = 0): View {
  const byRows = C.hasContiguousRows ? C : C.T;
  spread([byRows, A, A.T, alpha, beta, true]);
  mirrorLower(byRows);
  return C;
}

/** One strip of a product. */
export const narrowStripTask: Task<NarrowProduct[], void> = {
  name: 'narrow product',
  run: (strips, block) => compute(strips[block]),
};

function rounded(x: Singles | View): Singles {
  return x instanceof View ? toSingles(x) : x;
}

function spread([C, A, B, alpha, beta, lower]: NarrowProduct): void {
  expectShape(C, A.rows, B.cols);
  expectShape(B, A.cols, B.cols);
  if (C.size === 0) return;
  if (A.cols === 0) throw new RangeError('Expected a product of at least one term');
  const product: NarrowProduct = C.hasContiguousRows
    ? [C, A, B, alpha, beta, lower]
    : [C.T, B.T, A.T, alpha, beta, lower];
  const crew = currentCrew();
  const strips = crew && cut(product, crew.size);
  if (!strips || strips.length < 2) scoped(() => compute(product));
  else crew.run(narrowStripTask, strips, strips.length, () => {}, kernels().narrowScratch());
}

function compute([C, A, B, alpha, beta, lower]: NarrowProduct): void {
  const scratch = allocateVector(kernels().narrowScratch());
  // biome-ignore format: one operand a line
  const operands = [
    C.rows, C.cols, A.cols, alpha,
    A.address, A.rowStride, A.colStride,
    B.address, B.rowStride, B.colStride,
    beta, C.address, C.rowStride, lower, scratch.address,
  ] as const;
  if (A instanceof Singles || B instanceof Singles) kernels().gemmSingles(...operands, C instanceof View);
  else kernels().gemmWholes(...operands, Math.floor(LARGEST_INT32 / Math.max(1, A.largest * B.largest)));
}
