// Lasting faults of single columns. A model that goes on learning would take any of them for normal in the end, so a
// column under suspicion stops teaching it, and stays a fault until its readings say otherwise.

import { isRounding } from '../../core/rounding.js';
import type { Row } from './kernels.js';
import { DEVIATION, loosenColumn, rankOf, type Subspace } from './subspace.js';

export const COLUMN_FAULTS = ['stuck', 'shifted', 'silent'] as const;

/** Something that is wrong for many rows. Rows count from 0, from the first of the first rows. */
export interface Fault {
  /**
   * `stuck`: a column repeats one value. `shifted`: it keeps away from what the others predict. `silent`: it is missing.
   * `changed`: many columns are off at once, until they return or the model has been fitted anew.
   */
  kind: (typeof COLUMN_FAULTS)[number] | 'changed';
  /** Its column, unless it is `changed`. */
  column?: number;
  /** The column's name, if it has one. */
  name?: string;
  /** The value at which it is stuck, or by how much it was off when it was found. */
  value?: number;
  /** Its first row. */
  start: number;
  /** Once it is over, the first row after it. */
  end?: number;
}

/** What is remembered of one column. All are numbers, which a checkpoint holds as a row. */
export const HISTORY = {
  /** The last known reading, how many since have repeated it, and the row of the first. */
  last: Number.NaN,
  repeats: 0,
  repeatsFrom: 0,
  /** How many rows it has been missing for. */
  gap: 0,
  /** The longest of each that were no fault. */
  usualRepeats: 0,
  usualGap: 0,
  /** A cumulative sum of its scores (Page, 1954), and the row since which it has been above 0. */
  evidence: 0,
  evidenceFrom: 0,
  /** From 0 for white noise to 1: how much its scores keep their sign from row to row. */
  persistence: 0,
  /** Its last two misses, in the model's units. */
  miss: 0,
  earlierMiss: 0,
  /** 0, or 1 + the place of its fault in `COLUMN_FAULTS`; and the fault's `start` and `value`. */
  fault: 0,
  start: 0,
  value: 0,
  /** The model's rank when the fault was found. */
  rank: 0,
  /** The like of `evidence` for the end of the fault. */
  calm: 0,
  calmFrom: 0,
  /** While it is shifted: by how much, and the share of recent rows that are as usual apart from that. */
  level: 0,
  steadiness: 0,
};
export type History = typeof HISTORY;

const [STUCK, SHIFTED, SILENT] = [1, 2, 3];
/** A run is a fault when it is this long, and this many times the longest that was none. */
const RUN = { least: 8, times: 3 };
/** Beyond this many repeats, readings are coarse or rest at times, and a run must also disagree with the other columns. */
const FINE_REPEATS = 3;
/** Each row adds what its score exceeds the allowed one by, up to `most`. So eight wild rows in a row are a fault. */
const EVIDENCE = { most: 2, suspect: 4, sure: 16 };
/** The allowed score. Noise that wanders stays out for many rows by itself, so it is allowed further. */
const ALLOWED = { white: 2, wandering: 6 };
const PERSISTENCE_ROWS = 200;
/** The rows of agreement that end a shift, and how many of them one row of disagreement undoes. */
const CALM = { rows: 16, setback: 3 };
/** Different readings that end a stuck spell. A spike makes one. */
const UNSTUCK = 3;
const STEADY = { rows: 16, share: 0.8 };

/** The history of a column after its first rows. Their longest run may itself be a fault, so the next longest counts. */
export function historyOf(column: Float64Array): History {
  const history = { ...HISTORY };
  const [repeats, gaps]: number[][] = [[], []];
  for (const [i, value] of column.entries()) {
    const { repeats: run, gap } = history;
    noteReading(history, value, i);
    if (history.repeats < run) repeats.push(run);
    if (history.gap < gap) gaps.push(gap);
  }
  const nextLongest = (runs: number[]): number => runs.sort((a, b) => b - a)[1] ?? 0;
  history.usualRepeats = history.repeatsFrom === 0 ? history.repeats : nextLongest([...repeats, history.repeats]);
  history.usualGap = history.gap === column.length ? history.gap : nextLongest([...gaps, history.gap]);
  return history;
}

/** Counts a reading into the runs. Gives whether it can be trusted so far. */
export function noteReading(history: History, value: number, at: number): boolean {
  if (Number.isNaN(value)) {
    history.gap++;
    return false;
  }
  history.gap = 0;
  if (repeatsLast(history, value)) history.repeats++;
  else {
    history.last = value;
    history.repeats = 0;
    history.repeatsFrom = at;
  }
  return history.fault === 0 && history.evidence <= EVIDENCE.suspect && !isResting(history);
}

/** Whether a column has repeated itself for suspiciously long. */
export function isResting({ repeats, usualRepeats }: History): boolean {
  return repeats > (usualRepeats > FINE_REPEATS ? RUN.times * usualRepeats : usualRepeats + 1);
}

const repeatsLast = ({ last }: History, value: number): boolean => isRounding(value - last, last);

export const hasNeverVaried = ({ repeats, repeatsFrom }: History): boolean => repeatsFrom === 0 && repeats > 0;

function allowedFor({ persistence }: History): number {
  return ALLOWED.white + (ALLOWED.wandering - ALLOWED.white) * Math.max(persistence, 0);
}

/** Counts in whether two successive misses have the same sign, as one of so many. */
export function notePersistence(history: History, miss: number, rows: number): void {
  history.persistence += (Math.sign(miss * history.miss) - history.persistence) / rows;
  history.earlierMiss = history.miss;
  history.miss = miss;
}

/** Before `noteReading`: runs that end without having been a fault show what is usual. */
export function noteUsual(history: History, value: number): void {
  if (history.fault !== 0 || Number.isNaN(value)) return;
  if (history.gap > history.usualGap) history.usualGap = history.gap;
  if (history.repeats > history.usualRepeats && !repeatsLast(history, value)) history.usualRepeats = history.repeats;
}

export const isShifted = ({ fault }: History): boolean => fault === SHIFTED;

export function faultOf({ fault, start, value }: History, column: number): Fault {
  return { kind: COLUMN_FAULTS[fault - 1], column, ...(fault !== SILENT && { value }), start };
}

/** A row that has been judged, and where the faults that start or end in it go. */
export interface Hearing {
  model: Subspace;
  row: Row;
  at: number;
  /** So many columns are off that none can be blamed. */
  odd: boolean;
  events: Fault[];
}

/** Moves one column's fault on by a row, and sets whether the column learns from it. */
export function hearColumn(history: History, j: number, hearing: Hearing): void {
  const { row, at, events } = hearing;
  row.learns[j] = 0;
  if (history.gap > 0) {
    if (history.fault === SILENT || !isLong(history.gap, history.usualGap)) return;
    if (history.fault !== 0) endFault(history, j, at + 1 - history.gap, events);
    startFault(history, j, { fault: SILENT, start: at + 1 - history.gap, value: 0 }, events);
  } else if (history.fault === 0) hearHealthy(history, j, hearing);
  else if (history.fault === SHIFTED) hearShifted(history, j, hearing);
  else if (history.fault === SILENT) recover(history, j, at, hearing);
  else {
    if (history.last === history.value) history.calm = 0;
    else if (history.calm++ === 0) history.calmFrom = at;
    if (history.calm >= UNSTUCK) recover(history, j, history.calmFrom, hearing);
  }
}

const isLong = (run: number, usual: number): boolean => run >= Math.max(RUN.least, RUN.times * usual);

function hearHealthy(history: History, j: number, { model, row, at, odd, events }: Hearing): void {
  const { repeats, usualRepeats, earlierMiss, miss } = history;
  if (!odd) {
    if (history.evidence === 0) history.evidenceFrom = at;
    const excess = Math.abs(row.z[j]) - allowedFor(history);
    history.evidence = Math.max(0, history.evidence + Math.min(excess, EVIDENCE.most));
    notePersistence(history, row.x[j] - row.fit[j], excess > 0 ? Number.POSITIVE_INFINITY : PERSISTENCE_ROWS);
  }
  const sure = history.evidence >= EVIDENCE.sure;
  const resting = isResting(history);
  if (sure ? repeats > usualRepeats + RUN.least / 2 : usualRepeats <= FINE_REPEATS && isLong(repeats, usualRepeats)) {
    startFault(history, j, { fault: STUCK, start: history.repeatsFrom, value: history.last }, events);
  } else if (sure) {
    const level = [earlierMiss, miss, history.miss].sort((a, b) => a - b)[1];
    startFault(history, j, { fault: SHIFTED, start: history.evidenceFrom, value: level * model.scale[j] }, events);
    Object.assign(history, { level, rank: rankOf(model) });
  } else row.learns[j] = Number(!resting && history.evidence <= EVIDENCE.suspect);
}

/** A column that is merely offset goes on learning, so that it is still in step with the others when it returns. */
function hearShifted(history: History, j: number, hearing: Hearing): void {
  const { row, at, odd } = hearing;
  if (odd) return;
  const [miss, spread] = [row.x[j] - row.fit[j], row.spread[j]];
  const steady = history.steadiness > STEADY.share;
  if (
    Math.abs(miss) <
    Math.max(((ALLOWED.white + allowedFor(history)) / 2) * spread, steady ? Math.abs(history.level) / 4 : 0)
  ) {
    if (history.calm++ === 0) history.calmFrom = at;
    if (history.calm < CALM.rows) return;
    endFault(history, j, history.calmFrom, hearing.events);
    loosenColumn(hearing.model, j, Math.abs(miss));
    return;
  }
  history.calm = Math.max(0, history.calm - CALM.setback);
  const z = (miss - history.level) / spread;
  history.steadiness += (Number(Math.abs(z) < allowedFor(history)) - history.steadiness) / STEADY.rows;
  history.level += (spread * Math.max(-1, Math.min(z, 1))) / Math.min(at - history.start, hearing.model.memory);
  row.z[j] = z;
  row.learns[j] = Number(steady);
}

/** While a column gave no readings the others drifted, by about a deviation for each memory. */
function recover(history: History, j: number, end: number, { model, events }: Hearing): void {
  const deviation = model.noise.get(DEVIATION, j);
  loosenColumn(model, j, Math.min((deviation * (end - history.start)) / model.memory, 1));
  endFault(history, j, end, events);
}

function startFault(
  history: History,
  j: number,
  fault: Pick<History, 'fault' | 'start' | 'value'>,
  events: Fault[],
): void {
  Object.assign(history, fault, { calm: 0, steadiness: 0 });
  events.push(faultOf(history, j));
}

/** What puts several columns off may be a new component. So a shifted column learns those that are younger than its fault. */
export function learnNewComponents(history: History, j: number, { basis }: Subspace, row: Row): void {
  const pull = Math.max(-row.spread[j], Math.min(row.x[j] - row.fit[j], row.spread[j])) || 0;
  for (let k = history.rank; k < basis.rows - 1; k++) {
    const w = row.moments[k];
    basis.row(k + 1)[j] += (pull * w) / (STEADY.rows + w * w);
  }
}

export function endFault(history: History, j: number, end: number, events: Fault[]): void {
  events.push({ ...faultOf(history, j), end });
  Object.assign(history, { fault: 0, evidence: 0 });
}
