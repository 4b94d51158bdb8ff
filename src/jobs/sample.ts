import { Random } from '../core/random.js';
import type { Row } from '../io/table/grid.js';

/** The library fits on no more rows than this. */
const MOST_ROWS = 20_000;
const LEAST_ROWS = 2000;
/** A table of this many cells takes about 200 MB to judge at once. */
export const MOST_CELLS = 2e6;
/** Enough neighbouring rows to see that a column counts up. */
const HEAD_ROWS = 200;

/** Text cut from a file keeps the whole piece that it was cut from alive. A copy does not. */
export const detached = <Value>(value: Value): Value => structuredClone(value);

/** A seeded sample of rows whose number is not known beforehand (Vitter's algorithm R), and the first few. */
export class RowSample {
  readonly head: Row[] = [];
  private readonly random: Random;
  private readonly kept: Row[] = [];
  private capacity = 0;
  private seen = 0;

  constructor(seed?: number) {
    this.random = new Random(seed);
  }

  add(row: Row): void {
    this.capacity ||= Math.max(LEAST_ROWS, Math.min(MOST_ROWS, Math.floor(MOST_CELLS / row.fields.length)));
    if (this.seen < HEAD_ROWS) this.head.push(row);
    if (this.seen++ < this.capacity) return void this.kept.push(row);
    const place = this.random.integer(this.seen);
    if (place < this.capacity) this.kept[place] = detached(row);
  }

  /** In the order of the file. The sample lets go of them. */
  take(): Row[] {
    return this.kept.splice(0).sort((a, b) => a.at - b.at);
  }
}
