// Products of singles and of 16-bit whole numbers. Strides count the elements of their own matrix.
// An entry of C has the same bits whatever part of C is computed with it.

import { element, packWords, wordsIn } from './pack';
import { mergeDoubles, mergeSingles, singleTiles, wholeTiles } from './tile';

/** Words of each line in a block. A sliver of A (4 KiB) stays in L1 while a block of B (512 KiB) streams from L2. */
const DEPTH: i32 = 256;
const WIDTH: i32 = 512;
/** Rows of A that are packed together: side by side, they fill whole cache lines. */
const HEIGHT: i32 = 64;

/** The number of f64 elements of scratch that either product needs. */
export function narrowScratch(): i32 {
  return (DEPTH * (HEIGHT + WIDTH) + 4 * WIDTH) / 2;
}

/**
 * C ← βC + αA·B for singles, with the contract of `gemm`. C holds doubles if `wide`, and then the sums of
 * each 256 terms are added in doubles; otherwise it holds singles.
 */
// biome-ignore format: one operand a line
export function gemmSingles(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32,
  b: usize, bRow: i32, bCol: i32,
  beta: f64, c: usize, ldc: i32, lower: bool, scratch: usize,
  wide: bool,
): void {
  blocked<f32>(m, n, k, alpha, a, aRow, aCol, b, bRow, bCol, beta, c, ldc, lower, scratch, DEPTH, wide);
}

/** C ← βC + αA·B for 16-bit A and B and a C of doubles. A sum of `safeTerms` ≥ 2 products must fit in 32 bits. */
// biome-ignore format: one operand a line
export function gemmWholes(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32,
  b: usize, bRow: i32, bCol: i32,
  beta: f64, c: usize, ldc: i32, lower: bool, scratch: usize,
  safeTerms: i32,
): void {
  const terms = min(2 * DEPTH, safeTerms < 8 ? safeTerms : safeTerms & ~7);
  blocked<i16>(m, n, k, alpha, a, aRow, aCol, b, bRow, bCol, beta, c, ldc, lower, scratch, terms, true);
}

// biome-ignore format: one operand a line
function blocked<T>(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32,
  b: usize, bRow: i32, bCol: i32,
  beta: f64, c: usize, ldc: i32, lower: bool, scratch: usize,
  terms: i32, wide: bool,
): void {
  const sums = scratch;
  const packedA = sums + 16 * WIDTH;
  const packedB = packedA + 4 * DEPTH * HEIGHT;
  for (let j = 0; j < n; j += WIDTH) {
    const width = min(WIDTH, n - j);
    for (let p = 0; p < k; p += terms) {
      const depth = min(terms, k - p);
      const words = wordsIn<T>(depth);
      const keep = p === 0 ? beta : 1;
      packWords<T>(width, depth, element<T>(b, p * bRow + j * bCol), bCol, bRow, 8, packedB);

      for (let top = lower ? j : 0; top < m; top += HEIGHT) {
        const bottom = min(top + HEIGHT, m);
        packWords<T>(bottom - top, depth, element<T>(a, top * aRow + p * aCol), aRow, aCol, 4, packedA);

        for (let i = top; i < bottom; i += 4) {
          const cols = lower ? min(width, i + 4 - j) : width;
          const sliver = packedA + 4 * (i - top) * words;
          if (sizeof<T>() === 4) singleTiles((cols + 7) >> 3, words, sliver, packedB, sums, 4 * WIDTH);
          else wholeTiles((cols + 7) >> 3, words, sliver, packedB, sums, 4 * WIDTH);
          for (let row = i, from = sums; row < min(i + 4, bottom); row++, from += 4 * WIDTH) {
            if (wide) mergeDoubles<T>(cols, alpha, from, keep, element<f64>(c, row * ldc + j));
            else mergeSingles(cols, alpha as f32, from, keep as f32, element<f32>(c, row * ldc + j));
          }
        }
      }
    }
  }
}
