// What reading and writing JPEG share (ITU-T T.81): the markers, the order of coefficients, and the cosine transform.

export const WHAT = 'JPEG file';

export enum Marker {
  Baseline = 0xc0,
  Extended = 0xc1,
  Progressive = 0xc2,
  Huffman = 0xc4,
  FirstRestart = 0xd0,
  LastRestart = 0xd7,
  Start = 0xd8,
  End = 0xd9,
  Scan = 0xda,
  Quantization = 0xdb,
  RestartInterval = 0xdd,
  Jfif = 0xe0,
  Exif = 0xe1,
  Profile = 0xe2,
  Adobe = 0xee,
}

/** Begins each piece of a colour profile. The piece's number and the count of pieces follow it. */
export const PROFILE_SIGNATURE = 'ICC_PROFILE\0';

const diagonalOf = (place: number): number => (place >> 3) + (place & 7);

/** The place in a block of each coefficient in a file: diagonal after diagonal, up one and down the next. */
export const ZIGZAG = Uint8Array.from({ length: 64 }, (_, place) => place).sort(
  (a, b) => diagonalOf(a) - diagonalOf(b) || (diagonalOf(a) % 2 ? a - b : b - a),
);

/** A Huffman table as it is stored: how many codes have each length from 1 to 16, and their symbols in that order. */
export interface HuffmanTable {
  counts: ArrayLike<number>;
  symbols: ArrayLike<number>;
}

export function forEachCode(
  { counts, symbols }: HuffmanTable,
  visit: (symbol: number, code: number, length: number) => void,
): void {
  for (let length = 1, code = 0, k = 0; length <= 16; length++, code *= 2)
    for (let left = counts[length - 1]; left > 0; left--) visit(symbols[k++], code++, length);
}

/** cos(kπ/16)/2, written out so that every runtime gives the same pixels. */
const C1 = 0.4903926402016152;
const C2 = 0.46193976625564337;
const C3 = 0.4157348061512726;
const C4 = 0.3535533905932738;
const C5 = 0.27778511650980114;
const C6 = 0.19134171618254492;
const C7 = 0.09754516100806417;

/** In place: the samples of an 8 × 8 block → its coefficients. */
export function toCosines(block: Float64Array): void {
  for (let i = 0; i < 8; i++) forward(block, 8 * i, 1);
  for (let j = 0; j < 8; j++) forward(block, j, 8);
}

/** In place: the way back. */
export function fromCosines(block: Float64Array): void {
  for (let j = 0; j < 8; j++) backward(block, j, 8);
  for (let i = 0; i < 8; i++) backward(block, 8 * i, 1);
}

/** The even cosines see the sums of mirrored samples, and the odd ones their differences. */
function forward(x: Float64Array, at: number, step: number): void {
  const s0 = x[at] + x[at + 7 * step];
  const s1 = x[at + step] + x[at + 6 * step];
  const s2 = x[at + 2 * step] + x[at + 5 * step];
  const s3 = x[at + 3 * step] + x[at + 4 * step];
  const d0 = x[at] - x[at + 7 * step];
  const d1 = x[at + step] - x[at + 6 * step];
  const d2 = x[at + 2 * step] - x[at + 5 * step];
  const d3 = x[at + 3 * step] - x[at + 4 * step];
  x[at] = C4 * (s0 + s3 + s1 + s2);
  x[at + 2 * step] = C2 * (s0 - s3) + C6 * (s1 - s2);
  x[at + 4 * step] = C4 * (s0 + s3 - s1 - s2);
  x[at + 6 * step] = C6 * (s0 - s3) - C2 * (s1 - s2);
  x[at + step] = C1 * d0 + C3 * d1 + C5 * d2 + C7 * d3;
  x[at + 3 * step] = C3 * d0 - C7 * d1 - C1 * d2 - C5 * d3;
  x[at + 5 * step] = C5 * d0 - C1 * d1 + C7 * d2 + C3 * d3;
  x[at + 7 * step] = C7 * d0 - C5 * d1 + C3 * d2 - C1 * d3;
}

function backward(x: Float64Array, at: number, step: number): void {
  const sum = C4 * (x[at] + x[at + 4 * step]);
  const difference = C4 * (x[at] - x[at + 4 * step]);
  const outer = C2 * x[at + 2 * step] + C6 * x[at + 6 * step];
  const inner = C6 * x[at + 2 * step] - C2 * x[at + 6 * step];
  const x1 = x[at + step];
  const x3 = x[at + 3 * step];
  const x5 = x[at + 5 * step];
  const x7 = x[at + 7 * step];
  const d0 = C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7;
  const d1 = C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7;
  const d2 = C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7;
  const d3 = C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7;
  x[at] = sum + outer + d0;
  x[at + step] = difference + inner + d1;
  x[at + 2 * step] = difference - inner + d2;
  x[at + 3 * step] = sum - outer + d3;
  x[at + 4 * step] = sum - outer - d3;
  x[at + 5 * step] = difference - inner - d2;
  x[at + 6 * step] = difference + inner - d1;
  x[at + 7 * step] = sum + outer - d0;
}
