// Writing symbols: first they are counted, and then written with the codes that suit those counts.

import { forEachCode, type HuffmanTable } from './format.js';

const LONGEST = 16;

/** Takes a symbol of one of the tables, and the `symbol & 15` bits that follow it. */
export interface SymbolSink {
  put(table: number, symbol: number, bits: number): void;
}

export class SymbolCounter implements SymbolSink {
  private readonly counts: Float64Array[];

  /** @param alphabets - For each table, the symbols that can occur. Each gets a code, though it was never counted. */
  constructor(alphabets: number[][]) {
    this.counts = alphabets.map((symbols) => Float64Array.from({ length: 256 }, (_, k) => Number(symbols.includes(k))));
  }

  put(table: number, symbol: number): void {
    this.counts[table][symbol]++;
  }

  tables(): HuffmanTable[] {
    return this.counts.map(tableFor);
  }
}

/** Huffman's tree. While it is too deep, rare symbols are counted as less rare. */
function tableFor(frequencies: Float64Array): HuffmanTable {
  const symbols = [...frequencies.keys()].filter((symbol) => frequencies[symbol] > 0);
  for (let least = 1; ; least *= 2) {
    const lengths = new Uint8Array(257);
    // No code may be all ones, so that one goes to a symbol that never occurs.
    const trees = [{ weight: 0, leaves: [256] }];
    for (const symbol of symbols) trees.push({ weight: Math.max(frequencies[symbol], least), leaves: [symbol] });
    while (trees.length > 1) {
      const [a, b] = trees.sort((x, y) => x.weight - y.weight).splice(0, 2);
      const leaves = [...a.leaves, ...b.leaves];
      for (const leaf of leaves) lengths[leaf]++;
      trees.push({ weight: a.weight + b.weight, leaves });
    }
    if (Math.max(...lengths) > LONGEST) continue;
    return {
      counts: Array.from({ length: LONGEST }, (_, k) => symbols.filter((symbol) => lengths[symbol] === k + 1).length),
      symbols: symbols.sort((a, b) => lengths[a] - lengths[b]),
    };
  }
}

export class SymbolWriter implements SymbolSink {
  /** By table and symbol: the code times 32, plus its length. */
  private readonly codes: Int32Array;
  private readonly pieces: Uint8Array[] = [];
  private piece = new Uint8Array(65_536);
  private used = 0;
  private held = 0;
  private count = 0;

  constructor(tables: HuffmanTable[]) {
    this.codes = new Int32Array(256 * tables.length);
    for (const [t, table] of tables.entries()) {
      forEachCode(table, (symbol, code, length) => {
        this.codes[256 * t + symbol] = 32 * code + length;
      });
    }
  }

  put(table: number, symbol: number, bits: number): void {
    const entry = this.codes[256 * table + symbol];
    this.write(entry >> 5, entry & 31);
    this.write(bits, symbol & 15);
  }

  finish(): Uint8Array[] {
    this.write(0xff, (8 - this.count) % 8);
    return [...this.pieces, this.piece.subarray(0, this.used)];
  }

  private write(bits: number, length: number): void {
    this.held = (this.held << length) | (bits & ((1 << length) - 1));
    for (this.count += length; this.count >= 8; this.count -= 8) {
      if (this.used + 2 > this.piece.length) {
        this.pieces.push(this.piece.subarray(0, this.used));
        [this.piece, this.used] = [new Uint8Array(this.piece.length), 0];
      }
      const byte = (this.held >> (this.count - 8)) & 0xff;
      this.piece[this.used] = byte;
      // A 0 after it keeps a byte of 255 from being taken for a marker.
      this.used += byte === 0xff ? 2 : 1;
    }
  }
}
