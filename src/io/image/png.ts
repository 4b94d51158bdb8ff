import { type DecodedPng, decode, encode } from 'fast-png';
import { zlibSync } from 'fflate';
import type { LowRankError } from '../../core/errors.js';
import { crc32 } from '../binary/checksums.js';
import { inflatePieces, MOST_EXPANSION } from '../binary/unpack.js';
import { concatenate, decodeUtf8, viewOf } from '../bytes.js';
import { damaged, guarded, invalidFile } from '../failure.js';
import { type Limit, requireBytes } from '../limits.js';
import { upright } from './orientation.js';
import type { Pixels } from './pixels.js';

const WHAT = 'PNG file';
/** The decoder sees no others, as some are compressed without declaring a size. */
const NEEDED_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'];
const COLOUR_CHUNKS = ['cICP', 'sRGB', 'gAMA', 'cHRM'];
const MOST_BYTES_PER_PIXEL = 8;
/** The signature and the header. */
const HEAD = 33;

export function decodePng(bytes: Uint8Array, limit: Limit): Pixels {
  const all = chunksOf(bytes);
  const bodyOf = (wanted: string): Uint8Array | undefined => all.find(({ type }) => type === wanted)?.body;
  const chunks = all.filter(({ type }) => NEEDED_CHUNKS.includes(type));
  const headers = chunks.filter(({ type }) => type === 'IHDR');
  if (headers.length !== 1 || headers[0].body.length !== 13) throw damaged(WHAT, 'its header cannot be read');
  const header = viewOf(headers[0].body);
  const [width, height, depth, isInterlaced] = [
    header.getUint32(0),
    header.getUint32(4),
    header.getUint8(8),
    header.getUint8(12),
  ];
  if (width * height === 0) throw damaged(WHAT, 'it has no pixels');
  requireBytes(MOST_BYTES_PER_PIXEL * width * height, `A ${width} × ${height} image`, limit);
  // fast-png would give wrong pixels for these.
  if (isInterlaced && depth < 8)
    throw invalidFile(`The PNG is interlaced at ${depth} bits. Save it without interlacing.`);

  const packed = concatenate(chunks.flatMap(({ type, body }) => (type === 'IDAT' ? [body] : [])));
  if (width * height * depth > 8 * MOST_EXPANSION * packed.length) throw damaged(WHAT, 'it has too few pixels');
  // The decoder unpacks all that is there, so it is measured first. Each row of each pass has one byte more.
  let room = (MOST_BYTES_PER_PIXEL * width + 2) * height + 8;
  for (const piece of inflatePieces(WHAT, packed)) {
    room -= piece.length;
    if (room < 0) throw damaged(WHAT, 'it has more pixels than it declares');
  }
  const lean = concatenate([bytes.subarray(0, 8), ...chunks.map(({ whole }) => whole)]);
  const pixels = guarded(WHAT, () => toRgba(decode(lean, { checkCrc: true }), header.getUint8(9) === 3));
  const colourChunks = all
    .filter(({ type }) => COLOUR_CHUNKS.includes(type))
    .map(({ whole }) => Uint8Array.from(whole));
  return upright({ ...pixels, profile: profileIn(bodyOf('iCCP'), limit), colourChunks }, bodyOf('eXIf'));
}

export function encodePng({ width, height, data, profile, colourChunks = [] }: Pixels): Uint8Array {
  const png = encode({
    width,
    height,
    data,
    channels: data.length / (width * height),
    depth: data instanceof Uint16Array ? 16 : 8,
  });
  const tags = profile ? [profileChunk(profile), ...colourChunks] : colourChunks;
  return concatenate([png.subarray(0, HEAD), ...tags, png.subarray(HEAD)]);
}

/** The chunk holds a name, two zeros and the compressed profile. A damaged one is passed over, as viewers do. */
function profileIn(body: Uint8Array | undefined, limit: Limit): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  let size = 0;
  try {
    for (const piece of body ? inflatePieces(WHAT, body.subarray(body.indexOf(0) + 2)) : []) {
      size += piece.length;
      requireBytes(size, 'The colour profile', limit);
      pieces.push(piece);
    }
  } catch (error) {
    if ((error as LowRankError).code === 'TOO_LARGE') throw error;
    return undefined;
  }
  return size > 0 ? concatenate(pieces) : undefined;
}

function profileChunk(profile: Uint8Array): Uint8Array {
  const room = new Uint8Array(4);
  const chunk = concatenate([room, new TextEncoder().encode('iCCPICC profile\0\0'), zlibSync(profile), room]);
  viewOf(chunk).setUint32(0, chunk.length - 12);
  viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)));
  return chunk;
}

function chunksOf(bytes: Uint8Array): { type: string; body: Uint8Array; whole: Uint8Array }[] {
  const chunks: ReturnType<typeof chunksOf> = [];
  for (let at = 8; chunks.at(-1)?.type !== 'IEND'; ) {
    const end = at + 12 + (at + 12 <= bytes.length ? viewOf(bytes).getUint32(at) : 0);
    if (end > bytes.length) throw damaged(WHAT, 'it has no end');
    const whole = bytes.subarray(at, end);
    chunks.push({ type: decodeUtf8(whole.subarray(4, 8)), body: whole.subarray(8, -4), whole });
    at = end;
  }
  return chunks;
}

/** Expands palettes, greys, packed bits and the colour that stands for transparent. */
function toRgba(png: DecodedPng, isIndexed: boolean): Pixels {
  const { width, height, data, depth, channels, palette = [], transparency } = png;
  const rgba = new (depth === 16 ? Uint16Array : Uint8Array)(4 * width * height);
  const [top, opaque] = [2 ** depth - 1, depth === 16 ? 0xffff : 0xff];
  const rowBits = 8 * Math.ceil((width * depth) / 8);
  const packedSample = (bit: number): number => (data[Math.floor(bit / 8)] >> (8 - depth - (bit % 8))) & top;
  const step = channels < 3 ? 0 : 1;

  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const at = pixel * channels;
      const red = depth < 8 ? packedSample(y * rowBits + x * depth) : data[at];
      if (isIndexed) {
        if (!palette[red]) throw damaged(WHAT, 'a colour is not in its palette');
        for (let c = 0; c < 4; c++) rgba[4 * pixel + c] = palette[red][c] ?? opaque;
        continue;
      }
      const green = step ? data[at + 1] : red;
      const blue = step ? data[at + 2] : red;
      const isClear = transparency?.[0] === red && transparency[step] === green && transparency[2 * step] === blue;
      rgba[4 * pixel] = (red * opaque) / top;
      rgba[4 * pixel + 1] = (green * opaque) / top;
      rgba[4 * pixel + 2] = (blue * opaque) / top;
      rgba[4 * pixel + 3] = channels % 2 === 0 ? data[at + channels - 1] : isClear ? 0 : opaque;
    }
  }
  return { width, height, data: rgba };
}
