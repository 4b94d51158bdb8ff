import { damaged } from '../../failure.js';
import { forEachCode, type HuffmanTable, Marker, WHAT } from './format.js';

/** Nearly every code is this short, and is found in one look. */
const QUICK = 10;

/** A Huffman table that is ready to be read with. An entry is a code's length times 256, plus its symbol. */
export class Codes {
  /** By the next `QUICK` bits; 0 where they begin a longer code. */
  readonly quick = new Uint16Array(1 << QUICK);
  /** By the code, with a 1 before it. */
  readonly long = new Map<number, number>();

  constructor(table: HuffmanTable) {
    forEachCode(table, (symbol, code, length) => {
      const [entry, spare] = [256 * length + symbol, QUICK - length];
      if (spare >= 0) this.quick.fill(entry, code << spare, (code + 1) << spare);
      else this.long.set((1 << length) | code, entry);
    });
  }
}

/** The bits of a scan, which end at the next marker. */
export class BitReader {
  /** The next byte to fetch. */
  at: number;
  private readonly bytes: Uint8Array;
  private held = 0;
  private count = 0;
  /** How many of the bits that were fetched are zeros from beyond the end. */
  private beyond = 0;

  constructor(bytes: Uint8Array, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Up to 16 bits. */
  take(length: number): number {
    if (this.count < length) this.fetch();
    this.count -= length;
    return (this.held >>> this.count) & ((1 << length) - 1);
  }

  /** A number whose magnitude has so many bits. It is negative if the first is 0. */
  signed(length: number): number {
    const bits = this.take(length);
    return 2 * bits >= 1 << length ? bits : bits - (1 << length) + 1;
  }

  symbol({ quick, long }: Codes): number {
    if (this.count < 16) this.fetch();
    const next = (this.held >>> (this.count - 16)) & 0xffff;
    let entry = quick[next >> (16 - QUICK)];
    for (let length = QUICK + 1; entry === 0; length++) {
      if (length > 16) throw damaged(WHAT, 'it holds a code that is in no table');
      entry = long.get((0x10000 | next) >> (16 - length)) ?? 0;
    }
    this.count -= entry >> 8;
    return entry & 0xff;
  }

  /** Refuses a scan that has been read past its end. */
  check(): void {
    if (this.count < this.beyond) throw damaged(WHAT, 'it has too few pixels');
  }

  /** Goes on after the restart marker with this number. */
  restart(number: number): void {
    const at = nextMarker(this.bytes, this.at);
    if (this.bytes[at + 1] !== Marker.FirstRestart + (number % 8)) throw damaged(WHAT, 'a part of it is missing');
    [this.at, this.count, this.beyond] = [at + 2, 0, 0];
  }

  private fetch(): void {
    const { bytes } = this;
    for (; this.count <= 16; this.count += 8) {
      // A byte of 255 is followed by a 0, unless it begins a marker.
      const byte = this.at < bytes.length ? bytes[this.at] : 0xff;
      const isEnd = byte === 0xff && bytes[this.at + 1] !== 0;
      if (isEnd) this.beyond += 8;
      else this.at += byte === 0xff ? 2 : 1;
      this.held = (this.held << 8) | (isEnd ? 0 : byte);
    }
  }
}

/** Where the next marker begins, or the end of the file. Padding may stand before it. */
export function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = from; at + 1 < bytes.length; at++)
    if (bytes[at] === 0xff && bytes[at + 1] !== 0 && bytes[at + 1] !== 0xff) return at;
  return bytes.length;
}
