// One row's way through a stream: judge it, hear each column's case, learn from what is left, and start again from the
// latest rows when the model no longer fits.

import { Matrix } from '../../core/matrix.js';
import {
  endFault,
  type Fault,
  type History,
  hasNeverVaried,
  hearColumn,
  historyOf,
  isResting,
  isShifted,
  learnNewComponents,
  notePersistence,
  noteReading,
  noteUsual,
} from './faults.js';
import { judgeAndLearn, Row } from './kernels.js';
import { adoptIfUnseen, columnOf, fitSubspace, standardized } from './start.js';
import { adaptMemory, addMoments, growRank, learnStep, type Subspace } from './subspace.js';

export interface Settings {
  mostRank: number;
  /** Without it, the memory follows the data. */
  memory?: number;
  seed?: number;
}

export interface Stream {
  settings: Settings;
  columns?: readonly string[];
  /** How many rows there have been. */
  seen: number;
  model: Subspace;
  histories: History[];
  /** Rises with each odd row and falls with each other, within 0 and `UNREST`. */
  unrest: number;
  /** The row since which `unrest` has been above 0, and the latest rows since then. */
  unrestFrom: number;
  recent: Float64Array[];
  /** Whether that has been reported as a change. */
  changed: boolean;
}

/** A score beyond this marks an error, as in `robustPca`. */
export const OUTLYING = 3.5;
/** So many odd rows are a change of the whole. */
export const UNREST = 8;
/** The rows from which a changed stream is fitted anew. */
export const RELEARNT_FROM = 60;

export function startStream(rows: Matrix, settings: Settings): Stream {
  const histories = Array.from({ length: rows.cols }, (_, j) => historyOf(columnOf(rows, j)));
  const model = fitted(rows, settings);
  const stream = { settings, seen: rows.rows, model, histories, unrest: 0, unrestFrom: 0, recent: [], changed: false };
  const row = new Row(rows.cols);
  for (let i = 0; i < rows.rows; i++) {
    judge(stream, rows.row(i), row);
    for (const [j, history] of histories.entries()) notePersistence(history, row.x[j] - row.fit[j] || 0, i + 1);
  }
  return stream;
}

function fitted(rows: Matrix, { mostRank, memory, seed }: Settings): Subspace {
  const model = fitSubspace(rows, mostRank, seed);
  return Object.assign(model, { memory: memory ?? model.memory });
}

/** Judges a row without taking it in. */
export function judge({ model }: Stream, cells: Float64Array, row: Row): void {
  for (let j = 0; j < cells.length; j++) {
    row.x[j] = standardized(model, cells[j], j);
    row.trusted[j] = Number(!Number.isNaN(cells[j]));
  }
  judgeAndLearn(model, row, () => false);
}

/** Takes in a row. `judged` may read `row` before anything is learnt, and the faults that start or end go to `events`. */
export function advance(stream: Stream, cells: Float64Array, row: Row, judged: () => void, events: Fault[]): void {
  const { model, histories, settings } = stream;
  const frozen = settings.memory === Number.POSITIVE_INFINITY;
  const at = stream.seen++;
  for (let j = 0; j < cells.length; j++) {
    noteUsual(histories[j], cells[j]);
    if (histories[j].fault === 0 && !frozen) adoptIfUnseen(model, cells[j], j);
    row.x[j] = standardized(model, cells[j], j);
    if (hasNeverVaried(histories[j]) && !frozen) learnStep(model, j, Math.abs(row.x[j]));
    row.trusted[j] = Number(noteReading(histories[j], cells[j], at));
  }

  const hearing = { model, row, at, odd: false, events };
  const offsets: [column: number, offset: number][] = [];
  const lesson = judgeAndLearn(model, row, () => {
    judged();
    hearing.odd = isOdd(row, histories);
    let learners = 0;
    for (let j = 0; j < cells.length; j++) {
      hearColumn(histories[j], j, hearing);
      learners += row.learns[j];
      if (isShifted(histories[j])) offsets.push([j, model.basis.data[j]]);
    }
    return learners > 0 && !hearing.odd && !frozen;
  });
  if (lesson) {
    for (const [j, offset] of offsets) {
      model.basis.data[j] = offset; // It is what a shifted column must return to.
      learnNewComponents(histories[j], j, model, row);
    }
    addMoments(model, row.moments);
    if (settings.memory === undefined) adaptMemory(model, lesson);
    growRank(model, lesson, settings.mostRank);
  }
  if (hearing.odd || stream.unrest > 0) followUnrest(stream, cells, hearing.odd, events);
}

/** Whether a third of the sound columns are off, or half of them and the shifted ones together. One alone is no crowd. */
function isOdd({ z }: Row, histories: readonly History[]): boolean {
  let sound = 0;
  let off = 0;
  let shifted = 0;
  for (let j = 0; j < z.length; j++) {
    if (Number.isNaN(z[j])) continue;
    const isOff = Number(Math.abs(z[j]) > OUTLYING);
    if (isShifted(histories[j])) shifted += isOff;
    else if (histories[j].fault === 0 && !isResting(histories[j])) {
      sound++;
      off += isOff;
    }
  }
  return (off > 1 && 3 * off > sound) || (off + shifted > 1 && 2 * (off + shifted) > sound + shifted);
}

function followUnrest(stream: Stream, cells: Float64Array, odd: boolean, events: Fault[]): void {
  const { settings, histories, recent, seen } = stream;
  if (stream.unrest === 0) stream.unrestFrom = seen - 1;
  stream.unrest = Math.min(stream.unrest + (odd ? 1 : -1), UNREST);
  if (stream.unrest === UNREST && !stream.changed) {
    stream.changed = true;
    events.push({ kind: 'changed', start: stream.unrestFrom });
  }
  if (settings.memory !== Number.POSITIVE_INFINITY) recent.push(cells.slice());
  const relearns = recent.length >= RELEARNT_FROM;
  if (stream.unrest > 0 && !relearns) return;

  if (relearns) {
    if (!stream.changed) events.push({ kind: 'changed', start: stream.unrestFrom });
    for (const [j, history] of histories.entries()) {
      if (isShifted(history)) endFault(history, j, seen, events);
      history.evidence = 0;
      // What a stuck column reads is not the new normal.
      if (history.fault !== 0) for (const row of recent) row[j] = Number.NaN;
    }
    const [old, model] = [stream.model, fitted(Matrix.from(recent), settings)];
    for (const [j, { fault }] of histories.entries())
      if (fault !== 0) [model.centre[j], model.scale[j]] = [old.centre[j], old.scale[j]];
    stream.model = model;
  }
  const end = relearns ? seen : Math.max(seen - UNREST, stream.unrestFrom + 1);
  if (stream.changed || relearns) events.push({ kind: 'changed', start: stream.unrestFrom, end });
  Object.assign(stream, { unrest: 0, recent: [], changed: false });
}
