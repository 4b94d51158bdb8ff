import { encodeLines } from '../io/bytes.js';
import { csvLines } from '../io/formats/csv-write.js';
import type { Field } from '../io/table/grid.js';
import { writeRecords } from '../io/write.js';
import { detached } from './sample.js';
import type { Destination } from './table-writer.js';

/** A list under a header. CSV and TSV are written as the rows come, and the other formats at the end. */
export class ListWriter {
  private readonly held: Field[][];

  constructor(
    private readonly heads: string[],
    private readonly destination: Destination,
  ) {
    this.held = [heads];
  }

  async write(rows: readonly Field[][]): Promise<void> {
    const { format, write } = this.destination;
    const isLines = format === 'csv' || format === 'tsv';
    for (const fields of isLines ? rows : detached(rows)) this.held.push(fields);
    if (isLines) await write(encodeLines(csvLines(this.held.splice(0), format)));
  }

  async end(): Promise<void> {
    const { format, write } = this.destination;
    if (format === 'csv' || format === 'tsv' || format === 'npy' || format === 'mtx') return this.write([]);
    const nulled = (field: Field): Field => (field === '' && format !== 'xlsx' ? Number.NaN : field);
    const rows = this.held.slice(1).map((fields) => fields.map(nulled));
    await write(writeRecords({ names: this.heads, rows }, format));
  }
}
