import { set } from '../access';

/**
 * out[i] ← row i of `codes` · query, exactly.
 *
 * codes  m rows of `width` signed bytes, packed; `width` is a multiple of 8, at most 512 so that a sum fits 32 bits
 * query  `width` 16-bit integers;  out  m doubles
 */
export function dotByteRows(m: i32, width: i32, codes: usize, query: usize, out: usize): void {
  const end = width as usize;
  for (let i = 0; i < m; i++, codes += end) {
    let sum = i32x4.splat(0);
    for (let j: usize = 0; j < end; j += 8) {
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.load8x8_s(codes + j), v128.load(query + 2 * j)));
    }
    sum = i32x4.add(sum, i32x4.shuffle(sum, sum, 2, 3, 0, 1));
    set(out, i, (i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1)) as f64);
  }
}
