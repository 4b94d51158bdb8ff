// The job of watching sensors: lines of CSV or JSON in, and each line's findings out before the next is read.
// The model is learnt from the first rows, and goes on learning.

import { describe, LowRankError } from '../../core/errors.js';
import { Matrix } from '../../core/matrix.js';
import { defaultName } from '../../io/choose.js';
import { invalidFile, plural } from '../../io/failure.js';
import type { Field, Row } from '../../io/table/grid.js';
import type { Fault } from '../../robust/online/faults.js';
import {
  FEWEST_FIRST_ROWS,
  type JudgedRows,
  OnlineRobustPca,
  type OnlineRobustPcaOptions,
} from '../../robust/online/online-robust-pca.js';
import { type ReadingOptions, Readings } from './readings.js';

export interface Watching extends ReadingOptions, OnlineRobustPcaOptions {
  /** A checkpoint to go on from. */
  stream?: OnlineRobustPca;
  /** How many rows the first model is learnt from. Their findings come once they are all there. */
  warmup?: number;
  /** The score beyond which a cell is reported. */
  threshold?: number;
  onWarning?(warning: string): void;
  /** Called for each row once it has been judged, as for a chart. `row` counts as in a finding. */
  onRow?(row: number, cells: readonly Field[], judged: { lowRank: Float64Array; scores: Float64Array }): void;
}

export interface Alert {
  /** A wrong `cell`, a `row` with many, a `line` that cannot be read, or a lasting fault. */
  kind: 'cell' | 'row' | 'line' | Fault['kind'];
  /** For a lasting fault. */
  event?: 'start' | 'end';
  /** The line of this input that brought the finding, from 1. */
  line: number;
  /** Its row, from 0. Rows are counted on from a checkpoint, and a line that cannot be read is none. */
  row?: number;
  rowName?: string;
  /** Its place among the watched columns. */
  col?: number;
  columnName?: string;
  value?: Field;
  expected?: number;
  score?: number;
  /** A lasting fault's first row, and the first after it. */
  start?: number;
  end?: number;
  reason: string;
}

/** Normal noise passes 5 deviations once in two million cells. */
export const WATCH_DEFAULTS = { warmup: 200, threshold: 5 };
/** More wrong cells than this, if they are also a third of the row, are one finding. */
const MOST_CELLS = 3;

export class Watcher {
  /** The model, once there is one. */
  stream?: OnlineRobustPca;
  /** How many rows of this input have been judged. */
  rows = 0;
  private readonly readings: Readings;
  private readonly waiting: Row[] = [];
  /** The columns that have a lasting fault, with −1 for a change of the whole. Their cells are not reported. */
  private readonly faulty = new Set<number>();

  constructor(private readonly options: Watching) {
    const { stream } = options;
    this.stream = stream;
    const names =
      stream && (stream.columns ?? Array.from({ length: stream.transform([]).scores.cols }, (_, j) => defaultName(j)));
    this.readings = new Readings(options, names);
    for (const fault of stream?.faults ?? []) {
      this.faulty.add(fault.column ?? -1);
      options.onNote?.(`Still open: ${[names?.[fault.column ?? -1], reasonFor(fault)].filter(Boolean).join(': ')}.`);
    }
  }

  /** The names of the watched columns, once they are known. */
  get columns(): string[] {
    return this.readings.watched.map(({ name }) => name);
  }

  /** The findings of one line. A line that cannot be read is itself a finding. */
  push(text: string): Alert[] {
    const { readings, stream, waiting } = this;
    let row: Row | undefined;
    try {
      row = readings.split(text);
    } catch (error) {
      if (!(error instanceof LowRankError)) throw error;
      return [{ kind: 'line', line: readings.lines, reason: error.message }];
    }
    if (!row) return [];
    if (!stream) return waiting.push(row) >= (this.options.warmup ?? WATCH_DEFAULTS.warmup) ? this.start() : [];
    if (readings.watched.length === 0) readings.choose([row]);
    else readings.survey(row);

    const cells = readings.cellsOf(row);
    const judged = stream.push([cells.map(numberOrHole)]);
    const place = this.placeOf(row, stream.samples - 1);
    for (const { column = -1, end } of judged.faults)
      end === undefined ? this.faulty.add(column) : this.faulty.delete(column);
    return [...judged.faults.map((fault) => this.alertOf(fault, place)), ...this.wrongCells(cells, judged, 0, place)];
  }

  /** Whether `end` would have enough rows for a model. */
  get canEnd(): boolean {
    return this.stream !== undefined || this.waiting.length > FEWEST_FIRST_ROWS;
  }

  /** Call it when the input ends: if that is within the first rows, they are judged by themselves. */
  end(): Alert[] {
    return this.stream ? [] : this.start();
  }

  private start(): Alert[] {
    const { readings, options } = this;
    const rows = this.waiting.filter((row) => readings.isWhole(row));
    if (rows.length < FEWEST_FIRST_ROWS)
      throw invalidFile(
        `Found ${plural(rows.length, 'row')}, but it takes at least ${FEWEST_FIRST_ROWS} to tell what is normal.`,
      );
    this.waiting.length = 0;
    readings.choose(rows);
    const cells = rows.map((row) => readings.cellsOf(row));
    const matrix = Matrix.from(cells.map((row) => row.map(numberOrHole)));
    const { rank, memory, seed } = options;
    const table = { matrix, columns: this.columns, textColumns: [] };
    const stream = new OnlineRobustPca(table, { rank: rank && Math.min(rank, matrix.rows, matrix.cols), memory, seed });
    this.stream = stream;
    options.onNote?.(
      `Learnt from ${plural(rows.length, 'row')}. Watching ${plural(matrix.cols, 'column')}, of rank ${stream.rank}.`,
    );
    for (const warning of stream.warnings) options.onWarning?.(warning);
    const judged = stream.transform(matrix);
    return rows.flatMap((row, i) => this.wrongCells(cells[i], judged, i, this.placeOf(row, i)));
  }

  private placeOf(row: Row, index: number): Place {
    return { line: row.at, row: index, rowName: this.readings.nameOf(row) };
  }

  private alertOf(fault: Fault, place: Place): Alert {
    const { kind, column: col, value, start, end } = fault;
    const columnName = col === undefined ? undefined : this.readings.watched[col].name;
    const event = end === undefined ? 'start' : 'end';
    return { kind, event, ...place, col, columnName, value, start, end, reason: reasonFor(fault) };
  }

  private wrongCells(cells: readonly Field[], judged: JudgedRows, i: number, place: Place): Alert[] {
    const { threshold = WATCH_DEFAULTS.threshold, onRow } = this.options;
    const [lowRank, scores] = [judged.lowRank.data, judged.scores.data];
    this.rows++;
    onRow?.(place.row, cells, { lowRank: judged.lowRank.row(i), scores: judged.scores.row(i) });
    const found: Alert[] = [];
    for (let col = 0, k = i * cells.length; col < cells.length; col++, k++) {
      const value = cells[col];
      const isText = typeof value === 'string';
      if (!(isText || scores[k] > threshold) || this.faulty.has(col) || this.faulty.has(-1)) continue;
      const [columnName, expected] = [this.readings.watched[col].name, lowRank[k]];
      const reason = isText
        ? 'not a number'
        : `${rounded(scores[k])} deviations too ${value > expected ? 'high' : 'low'}`;
      found.push({
        kind: 'cell',
        ...place,
        col,
        columnName,
        value,
        expected,
        score: isText ? undefined : scores[k],
        reason,
      });
    }
    if (found.length <= Math.max(MOST_CELLS, cells.length / 3)) return found;
    const worst = found.reduce((a, b) => ((b.score ?? 0) > (a.score ?? 0) ? b : a));
    const reason = `${found.length} of ${cells.length} cells are wrong, such as ${describe(worst.columnName)}`;
    return [{ kind: 'row', ...place, score: judged.rowScores[i], reason }];
  }
}

type Place = { line: number; row: number; rowName?: string };

const numberOrHole = (cell: Field): number => (typeof cell === 'number' ? cell : Number.NaN);
const rounded = (value: number): number => Number(value.toPrecision(3));

function reasonFor({ kind, value = 0, start, end }: Fault): string {
  const state = {
    stuck: `stuck at ${value}`,
    shifted: `${rounded(Math.abs(value))} too ${value > 0 ? 'high' : 'low'}`,
    silent: 'silent',
    changed: 'many columns are off at once',
  }[kind];
  if (end === undefined)
    return `${kind === 'shifted' ? `keeps away from the others, now ${state},` : state} since row ${start + 1}`;
  const span = `${plural(end - start, 'row')}, from ${start + 1} to ${end}`;
  return kind === 'changed' ? `the model fits again, after ${span}` : `no longer ${kind}, after ${span}`;
}
