import type { Field } from '../../src/io/table/grid.js';
import { linesOf } from '../../src/jobs/lines.js';
import { ListWriter } from '../../src/jobs/list-writer.js';
import { inFile } from '../../src/jobs/samples/open.js';
import { type Alert, Watcher, type Watching } from '../../src/jobs/watch/watch.js';
import { blobOf, chunksOf, Gathered, type OnProgress, readModel } from './support.js';

export interface WatchRequest {
  file: File;
  options: Omit<Watching, 'stream' | `on${string}`>;
  checkpoint?: File;
}

/** Some neighbouring rows of a column: the range of its readings, and what was expected in the first. */
export interface Stretch {
  /** From 1. */
  row: number;
  least: number;
  most: number;
  expected: number;
}

export interface WatchFacts {
  rows: number;
  columns: string[];
  alerts: Alert[];
  /** For each of the first columns. */
  traces: Stretch[][];
  checkpoint: Blob;
  notes: string[];
  warnings: string[];
}

const [MOST_STRETCHES, MOST_TRACES] = [1000, 200];

export async function watch({ file, options, checkpoint }: WatchRequest, onProgress: OnProgress): Promise<WatchFacts> {
  const [notes, warnings, alerts]: [string[], string[], Alert[]] = [[], [], []];
  const traces = new Traces();
  const watcher = new Watcher({
    ...options,
    stream: await readModel(checkpoint, 'online-robust-pca'),
    onNote: (note) => notes.push(note),
    onWarning: (warning) => warnings.push(warning),
    onRow: (row, cells, { lowRank }) => traces.add(row, cells, lowRank),
  });
  const chunks = chunksOf(file, (completed) => onProgress({ stage: 'rows', completed, total: file.size }));
  for await (const line of linesOf(chunks, file.name, options.encoding))
    alerts.push(...inFile(file.name, () => watcher.push(line)));
  alerts.push(...inFile(file.name, () => watcher.end()));
  const { rows, columns, stream } = watcher;
  return {
    rows,
    columns,
    alerts,
    notes,
    warnings,
    traces: traces.columns,
    checkpoint: blobOf(`${JSON.stringify(stream)}\n`),
  };
}

export function alertLines(alerts: Alert[]): Blob {
  return blobOf(alerts.map((alert) => `${JSON.stringify(alert)}\n`).join(''));
}

export async function alertList(alerts: Alert[]): Promise<Blob> {
  const list = new Gathered('csv');
  const writer = new ListWriter(
    ['kind', 'event', 'line', 'row', 'name', 'column', 'found', 'expected', 'reason'],
    list,
  );
  const toFields = ({ kind, event, line, row, rowName, columnName, value, expected, reason }: Alert): Field[] =>
    [
      kind,
      event,
      line,
      row === undefined ? row : row + 1,
      rowName,
      columnName,
      value,
      expected && Number(expected.toPrecision(6)),
      reason,
    ].map((field) => field ?? '');
  await writer.write(alerts.map(toFields));
  await writer.end();
  return list.blob;
}

/** The readings of a stream of any length, in so few stretches that they can be drawn. No spike is lost. */
class Traces {
  columns: Stretch[][] = [];
  private rows = 0;
  private stride = 1;

  add(row: number, cells: readonly Field[], expected: Float64Array): void {
    if (this.rows === this.stride * MOST_STRETCHES) {
      this.stride *= 2;
      this.columns = this.columns.map((all) =>
        all.flatMap((a, k) => (k % 2 ? [] : widen(a, all[k + 1].least, all[k + 1].most))),
      );
    }
    const isNew = this.rows++ % this.stride === 0;
    for (let j = 0; j < Math.min(cells.length, MOST_TRACES); j++) {
      const value = typeof cells[j] === 'number' ? (cells[j] as number) : Number.NaN;
      this.columns[j] ??= [];
      if (isNew) this.columns[j].push({ row: row + 1, least: value, most: value, expected: expected[j] });
      else widen(this.columns[j][this.columns[j].length - 1], value, value);
    }
  }
}

function widen(stretch: Stretch, least: number, most: number): Stretch {
  if (least < stretch.least || Number.isNaN(stretch.least)) stretch.least = least;
  if (most > stretch.most || Number.isNaN(stretch.most)) stretch.most = most;
  return stretch;
}
