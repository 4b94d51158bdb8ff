// Baseline JPEG, with colour at full resolution.

import { LowRankError } from '../../../core/errors.js';
import { concatenate } from '../../bytes.js';
import type { Pixels } from '../pixels.js';
import { Marker, PROFILE_SIGNATURE, toCosines, ZIGZAG } from './format.js';
import { SymbolCounter, type SymbolSink, SymbolWriter } from './huffman.js';

const LONGEST_SIDE = 65_535;
/** What a segment has room for, after the signature and the two numbers. */
const PROFILE_PIECE = 65_519;
/** The codes are fitted to about this many rows of blocks. */
const COUNTED_ROWS = 24;
const [END_OF_BLOCK, SIXTEEN_ZEROS] = [0x00, 0xf0];

/** The steps of T.81's annex K for brightness and for colour, which quality 50 stands for. */
// biome-ignore format: two blocks
const STEPS = [
  [
    16, 11, 10, 16, 24, 40, 51, 61,      12, 12, 14, 19, 26, 58, 60, 55,
    14, 13, 16, 24, 40, 57, 69, 56,      14, 17, 22, 29, 51, 87, 80, 62,
    18, 22, 37, 56, 68, 109, 103, 77,    24, 35, 55, 64, 81, 104, 113, 92,
    49, 64, 78, 87, 103, 121, 120, 101,  72, 92, 95, 98, 112, 100, 103, 99,
  ],
  [
    17, 18, 24, 47, 99, 99, 99, 99,      18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,      47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,      99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,      99, 99, 99, 99, 99, 99, 99, 99,
  ],
];

/** The weights of red, green and blue in each component, and what centres it on 0. */
const MIXES = [
  [0.299, 0.587, 0.114, -128],
  [-0.168736, -0.331264, 0.5, 0],
  [0.5, -0.418688, -0.081312, 0],
];

/** @param pixels - Of 8 bits, and grey or RGB without alpha. */
export function encodeJpeg(pixels: Pixels, quality: number): Uint8Array {
  const { width, height, data, profile = new Uint8Array() } = pixels;
  if (Math.max(width, height) > LONGEST_SIDE || profile.length > 255 * PROFILE_PIECE)
    throw new LowRankError(
      'TOO_LARGE',
      `A JPEG holds at most ${LONGEST_SIDE} pixels each way, and 15 MiB of profile. Write a PNG.`,
    );
  const kinds = data.length === width * height ? [0] : [0, 1, 1];
  // libjpeg's scale, so that a quality means what it does elsewhere.
  const percent = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
  const steps = STEPS.map((table) =>
    Array.from(ZIGZAG, (place) => Math.min(Math.max(Math.round((table[place] * percent) / 100), 1), 255)),
  );

  const sizes = [...Array(12).keys()];
  const runs = [...Array(16).keys()].flatMap((run) => sizes.slice(1).map((size) => 16 * run + size));
  const counter = new SymbolCounter(STEPS.flatMap(() => [sizes, [END_OF_BLOCK, SIXTEEN_ZEROS, ...runs]]));
  putBlocks(counter, pixels, steps, Math.ceil(height / (8 * COUNTED_ROWS)));
  const tables = counter.tables();
  const writer = new SymbolWriter(tables);
  putBlocks(writer, pixels, steps, 1);

  const pieces = Math.ceil(profile.length / PROFILE_PIECE);
  return concatenate([
    Uint8Array.of(0xff, Marker.Start),
    segment(Marker.Jfif, [...ascii('JFIF\0'), 1, 1, 0, ...word(1), ...word(1), 0, 0]),
    ...Array.from({ length: pieces }, (_, k) =>
      segment(Marker.Profile, [
        ...ascii(PROFILE_SIGNATURE),
        k + 1,
        pieces,
        ...profile.subarray(k * PROFILE_PIECE, (k + 1) * PROFILE_PIECE),
      ]),
    ),
    segment(
      Marker.Quantization,
      steps.flatMap((table, kind) => [kind, ...table]),
    ),
    segment(Marker.Baseline, [
      8,
      ...word(height),
      ...word(width),
      kinds.length,
      ...kinds.flatMap((kind, c) => [c + 1, 0x11, kind]),
    ]),
    segment(
      Marker.Huffman,
      tables.flatMap(({ counts, symbols }, t) => [
        16 * (t % 2) + (t >> 1),
        ...Array.from(counts),
        ...Array.from(symbols),
      ]),
    ),
    segment(Marker.Scan, [kinds.length, ...kinds.flatMap((kind, c) => [c + 1, 0x11 * kind]), 0, 63, 0]),
    ...writer.finish(),
    Uint8Array.of(0xff, Marker.End),
  ]);
}

const ascii = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));
const word = (value: number): number[] => [value >> 8, value & 0xff];
const segment = (marker: Marker, body: number[]): Uint8Array =>
  Uint8Array.from([0xff, marker, ...word(body.length + 2), ...body]);

/** The symbols of every `stride`-th row of blocks. Brightness has tables 0 and 1, and colour 2 and 3. */
function putBlocks(sink: SymbolSink, pixels: Pixels, steps: number[][], stride: number): void {
  const { width, height, data } = pixels;
  const previous = new Int32Array(data.length / (width * height));
  const inverses = steps.map((table) => Float64Array.from(table, (step) => 1 / step));
  const [block, levels] = [new Float64Array(64), new Int32Array(64)];
  for (let top = 0; top < height; top += 8 * stride) {
    for (let left = 0; left < width; left += 8) {
      for (let c = 0; c < previous.length; c++) {
        const kind = Math.min(c, 1);
        readBlock(block, pixels, c, top, left);
        toCosines(block);
        for (let k = 0; k < 64; k++) levels[k] = Math.floor(block[ZIGZAG[k]] * inverses[kind][k] + 0.5);
        putNumber(sink, 2 * kind, 0, levels[0] - previous[c]);
        previous[c] = levels[0];
        putRuns(sink, 2 * kind + 1, levels);
      }
    }
  }
}

/** Past the picture's edge, its last pixels repeat. */
function readBlock(block: Float64Array, { width, height, data }: Pixels, c: number, top: number, left: number): void {
  const [red, green, blue, offset] = MIXES[c];
  const isGrey = data.length === width * height;
  for (let k = 0; k < 64; k++) {
    const p = Math.min(top + (k >> 3), height - 1) * width + Math.min(left + (k & 7), width - 1);
    block[k] = offset + (isGrey ? data[p] : red * data[3 * p] + green * data[3 * p + 1] + blue * data[3 * p + 2]);
  }
}

function putRuns(sink: SymbolSink, table: number, levels: Int32Array): void {
  let run = 0;
  for (let k = 1; k < 64; k++, run++) {
    if (levels[k] === 0) continue;
    for (; run > 15; run -= 16) sink.put(table, SIXTEEN_ZEROS, 0);
    putNumber(sink, table, run, levels[k]);
    run = -1;
  }
  if (run > 0) sink.put(table, END_OF_BLOCK, 0);
}

function putNumber(sink: SymbolSink, table: number, run: number, value: number): void {
  sink.put(table, 16 * run + 32 - Math.clz32(Math.abs(value)), value < 0 ? value - 1 : value);
}
