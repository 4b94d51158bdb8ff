// Unpacking LZ4. The synchronous libraries for it check no bounds, and spin for minutes on one damaged byte.

import { viewOf } from '../bytes.js';

const FRAME_SIGNATURE = 0x184d2204;
const HAS = { blockChecksums: 0x10, size: 0x08, dictionary: 0x01 };
const LEAST_MATCH = 4;

/** A block is runs of literal bytes, each followed by a match with what came before. Gives the end of what it wrote. */
export function unpackBlock(packed: Uint8Array, into: Uint8Array, start = 0): number {
  let [from, to] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = packed[from++] === 255) length += packed[from];
    if (!(to + length <= into.length)) throw new Error('an LZ4 block is too long');
    return length;
  };
  while (from < packed.length) {
    const token = packed[from++];
    const literals = lengthFrom(token >> 4);
    for (const end = to + literals; to < end; ) into[to++] = packed[from++];
    if (from >= packed.length) break;
    const back = packed[from++] | (packed[from++] << 8);
    if (back === 0 || back > to) throw new Error('an LZ4 match lies before its block');
    // A match may overlap itself, so it is copied a byte at a time.
    for (const end = to + lengthFrom(token & 15) + LEAST_MATCH; to < end; to++) into[to] = into[to - back];
  }
  if (from > packed.length) throw new Error('an LZ4 block is cut short');
  return to;
}

/** A frame is a header and then blocks, each behind its length. The top bit of that says that it is stored as it is. */
export function unpackFrame(packed: Uint8Array, into: Uint8Array): number {
  const view = viewOf(packed);
  if (view.getUint32(0, true) !== FRAME_SIGNATURE) throw new Error('an LZ4 frame has no header');
  const flags = packed[4];
  let [from, to] = [7 + (flags & HAS.size ? 8 : 0) + (flags & HAS.dictionary ? 4 : 0), 0];
  for (let word = view.getInt32(from, true); word !== 0; word = view.getInt32(from, true)) {
    const block = packed.subarray(from + 4, from + 4 + (word & 0x7fffffff));
    if (word < 0) into.set(block, to);
    to = word < 0 ? to + block.length : unpackBlock(block, into, to);
    from += 4 + block.length + (flags & HAS.blockChecksums ? 4 : 0);
  }
  return to;
}
