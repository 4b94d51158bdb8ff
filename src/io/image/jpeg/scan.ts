// A scan adds to the coefficients of one or more components: all of them at once, or in a progressive file one band of
// frequencies, or one more bit of a band (T.81, annexes F and G).

import type { BitReader, Codes } from './bits.js';
import { ZIGZAG } from './format.js';

export interface Component {
  id: number;
  /** Its blocks across and down one unit of the picture. */
  across: number;
  down: number;
  /** In samples. */
  width: number;
  height: number;
  /** The blocks in a row of `coefficients`, which holds whole units. */
  pitch: number;
  coefficients: Int16Array;
  table: number;
  /** The quantisation table as it was at the component's first scan, in the order of a block. */
  steps?: Uint16Array;
}

export interface Frame {
  width: number;
  height: number;
  isProgressive: boolean;
  unitsAcross: number;
  unitsDown: number;
  components: Component[];
}

export interface ScanPart {
  component: Component;
  dc: Codes;
  ac: Codes;
  /** The first coefficient of the block before, which the next is stored against. */
  previous: number;
}

export interface ScanHeader {
  parts: ScanPart[];
  /** The first and last coefficients of the band. */
  from: number;
  to: number;
  isRefinement: boolean;
  /** The lowest bit that this scan gives. */
  shift: number;
}

export class Scan {
  private readonly bits: BitReader;
  private readonly header: ScanHeader;
  /** How many more blocks have nothing new in the band. */
  private empty = 0;

  constructor(bits: BitReader, header: ScanHeader) {
    this.bits = bits;
    this.header = header;
  }

  /** A scan of one component goes block by block, and leaves out the blocks that only pad a unit. */
  read(frame: Frame, restartInterval: number): void {
    const { parts } = this.header;
    const only = parts.length === 1 ? parts[0].component : undefined;
    const columns = only ? Math.ceil(only.width / 8) : frame.unitsAcross;
    const units = columns * (only ? Math.ceil(only.height / 8) : frame.unitsDown);
    for (let unit = 0; unit < units; unit++) {
      if (unit > 0 && restartInterval > 0 && unit % restartInterval === 0) {
        this.bits.restart(unit / restartInterval - 1);
        this.empty = 0;
        for (const part of parts) part.previous = 0;
      }
      const row = Math.floor(unit / columns);
      for (const part of parts) {
        const down = only ? 1 : part.component.down;
        const across = only ? 1 : part.component.across;
        const corner = row * down * part.component.pitch + (unit % columns) * across;
        for (let i = 0; i < down; i++)
          for (let j = 0; j < across; j++) this.readBlock(part, 64 * (corner + i * part.component.pitch + j));
      }
      this.bits.check();
    }
  }

  private readBlock(part: ScanPart, at: number): void {
    const { bits } = this;
    const { from, to, isRefinement, shift } = this.header;
    const { coefficients } = part.component;
    if (from === 0 && isRefinement) coefficients[at] |= bits.take(1) << shift;
    else if (from === 0) {
      part.previous += bits.signed(bits.symbol(part.dc) & 15);
      coefficients[at] = part.previous << shift;
    }
    if (to === 0) return;
    if (isRefinement) this.refineBand(coefficients, at, part.ac);
    else if (this.empty > 0) this.empty--;
    else this.readBand(coefficients, at, part.ac);
  }

  /** A symbol is a run of zeros and the size of the number after them. Without a size, 15 is 16 zeros, and less ends the band. */
  private readBand(coefficients: Int16Array, at: number, codes: Codes): void {
    const { bits } = this;
    const { from, to, shift } = this.header;
    for (let k = Math.max(from, 1); k <= to; k++) {
      const symbol = bits.symbol(codes);
      const run = symbol >> 4;
      if ((symbol & 15) === 0 && run < 15) {
        if (from > 0) this.empty = (1 << run) + bits.take(run) - 1;
        return;
      }
      k += run;
      const value = bits.signed(symbol & 15);
      if (k <= to) coefficients[at + ZIGZAG[k]] = value << shift;
    }
  }

  /** Runs count only the coefficients that are still 0. Each other one that is passed takes a bit. */
  private refineBand(coefficients: Int16Array, at: number, codes: Codes): void {
    const { bits } = this;
    const { from, to, shift } = this.header;
    const bit = 1 << shift;
    for (let k = from; k <= to; k++) {
      let run = 64;
      let value = 0;
      if (this.empty === 0) {
        const symbol = bits.symbol(codes);
        if (symbol & 15) value = bits.take(1) ? bit : -bit;
        if (value !== 0 || symbol >> 4 === 15) run = symbol >> 4;
        else this.empty = (1 << (symbol >> 4)) + bits.take(symbol >> 4);
      }
      for (; k <= to; k++) {
        const place = at + ZIGZAG[k];
        if (coefficients[place] !== 0) {
          if (bits.take(1)) coefficients[place] += coefficients[place] > 0 ? bit : -bit;
        } else if (run-- === 0) {
          coefficients[place] = value;
          break;
        }
      }
    }
    if (this.empty > 0) this.empty--;
  }
}
