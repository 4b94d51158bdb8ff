// All that is learnt from a table, and the verdict on any rows.

import { LowRankError } from '../core/errors.js';
import { inspectMatrix } from '../core/input.js';
import { Random } from '../core/random.js';
import { DataTable } from '../core/table/data-table.js';
import { hasNamedColumns } from '../core/table/forms.js';
import { requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import { type Frame, readFrame } from './columns/frame.js';
import { quantileOf } from './columns/numbers.js';
import { describeColumns, type Schema, widthOf } from './columns/schema.js';
import { LIKELY } from './findings/finding.js';
import { shapeOf } from './kernels.js';
import { type Calibration, calibrate } from './model/calibration.js';
import { fitCommittee } from './model/fit-committee.js';
import { farOrMissing, judge, mostAside } from './model/judge.js';
import type { Committee, StoredParameters } from './model/member.js';
import { arrangeMixture } from './model/mixture.js';
import { findPartners, type Partners } from './model/partners.js';
import { emptyVerdict, scatterVerdict, type Verdict } from './model/verdict.js';
import type { FitTableOptions } from './results.js';
import { findSums } from './sums/find.js';
import type { Sum } from './sums/sum.js';

/** The model is fitted on this many rows at most, so that time is linear in the rest. */
export const SAMPLE_ROWS = 20_000;
/** Working memory, in copies of the sample. */
const COPIES = 8;

export interface TableFit {
  schema: Schema;
  /** Whether the columns have names of their own. */
  named: boolean;
  /** How many rows it was fitted on. */
  rows: number;
  committee: Committee<StoredParameters>;
  /** For each variable. */
  calibrations: Calibration[];
  partners: Partners[];
  sums: Sum[];
  /** The quantiles at ½, ¾ and 0.95 of the rows' misfits. */
  misfits: Float64Array;
  /** The share of the known cells that seem to be wrong. */
  wrongShare: number;
}

/** A fit with the table that it was made on, and its verdict on the sampled rows, each given without that row. */
export interface FreshFit {
  fit: TableFit;
  frame: Frame;
  sample: Int32Array;
  heldBack: Verdict;
}

/** Refuses a matrix that is too large to judge, before it is copied. */
export function requireRoomFor(x: unknown, name: string): void {
  if (x instanceof DataTable || hasNamedColumns(x)) return;
  const { rows, cols } = inspectMatrix(x, name);
  requireRoom(Math.max(rows, COPIES * Math.min(rows, SAMPLE_ROWS)) * cols);
}

/** The rows of a table this long that a fit uses, ascending. Refuses a table for which they do not fit in memory. */
export function sampleOf(rows: number, cols: number, seed?: number): Int32Array {
  requireRoom(COPIES * Math.min(rows, SAMPLE_ROWS) * cols);
  return rows > SAMPLE_ROWS ? new Random(seed).sample(rows, SAMPLE_ROWS) : new Int32Array(rows).map((_, i) => i);
}

export function fitOn(table: DataTable, { quality = 'best', seed, onProgress }: FitTableOptions): FreshFit {
  const drawn = sampleOf(table.rows, table.columns.length, seed);
  const random = new Random(seed);
  const sample = random.permutation(drawn.length).map((k) => drawn[k]);
  const schema = describeColumns(table, drawn);
  const frame = readFrame(schema, table.cells, table.rows);
  const basics = { schema, named: table.named, rows: sample.length };
  if (widthOf(schema) === 0) {
    const nothing = {
      committee: { members: [], aloneTrust: new Float64Array(0), suspicion: 1 },
      calibrations: [],
      partners: [],
      sums: [],
    };
    return {
      fit: { ...basics, ...nothing, misfits: new Float64Array(3), wrongShare: 0 },
      frame,
      sample,
      heldBack: emptyVerdict(sample.length, 0),
    };
  }

  const x = gather(frame.x, widthOf(schema), sample);
  const { committee, verdict } = fitCommittee(schema, x, { quality, random, onProgress });
  narrowRanges(schema, frame, sample, verdict);
  const misfits = verdict.misfit.slice().sort();
  const fit = {
    ...basics,
    committee,
    calibrations: calibrate(schema, x, verdict),
    partners: findPartners(schema, x, verdict.aside),
    sums: findSums(schema, frame, sample, verdict.aside),
    misfits: Float64Array.of(0.5, 0.75, 0.95).map((share) => quantileOf(misfits, share)),
    wrongShare: verdict.probability.filter((p) => p > LIKELY).length / x.filter((cell) => !Number.isNaN(cell)).length,
  };
  return { fit, frame, sample, heldBack: verdict };
}

/** What may be written in a column is the range of its cells that are not wrong. */
function narrowRanges(schema: Schema, frame: Frame, sample: Int32Array, { aside }: Verdict): void {
  const width = widthOf(schema);
  schema.numbers.forEach((number, j) => {
    if (number.part !== 'number') return;
    const values = frame.values[number.column] as Float64Array;
    let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let k = 0; k < sample.length; k++) {
      if (aside[k * width + j]) continue;
      min = Math.min(min, values[sample[k]]);
      max = Math.max(max, values[sample[k]]);
    }
    const stated = schema.columns[number.column];
    if (min <= max) [number.min, number.max] = [stated.min ?? min, stated.max ?? max];
  });
}

function gather(x: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const out = new Float64Array(rows.length * width);
  for (let k = 0; k < rows.length; k++) for (let j = 0; j < width; j++) out[k * width + j] = x[rows[k] * width + j];
  return out;
}

/** Judges rows by a fit's members, which it lays out for that when they are first needed. */
export class Judge {
  private readonly fit: TableFit;
  private arranged?: Float64Array[];

  constructor(fit: TableFit) {
    this.fit = fit;
  }

  /** The verdict on all of a frame's rows. Those that the fit was made on keep the one that they had without it. */
  verdictOn(frame: Frame, onProgress?: FitTableOptions['onProgress'], fresh?: FreshFit): Verdict {
    const { schema, committee } = this.fit;
    const width = widthOf(schema);
    const verdict = emptyVerdict(frame.rows, width);
    const isJudged = new Uint8Array(frame.rows);
    if (fresh) scatterVerdict(verdict, fresh.heldBack, fresh.sample);
    for (const row of fresh?.sample ?? []) isJudged[row] = 1;
    const rest = new Int32Array(frame.rows).map((_, i) => i).filter((row) => !isJudged[row]);
    if (width === 0 || rest.length === 0) return verdict;

    scoped(() => {
      const members = this.arrange().map((numbers, m) => ({ ...committee.members[m], parameters: vectorOf(numbers) }));
      for (let top = 0; top < rest.length; top += SAMPLE_ROWS) {
        const rows = rest.subarray(top, top + SAMPLE_ROWS);
        const x = gather(frame.x, width, rows);
        const trial = { variables: schema, x, aside: farOrMissing(schema, x), rounds: 3 + mostAside(width) };
        const report = (done: number): void =>
          onProgress?.({ stage: 'judge', completed: top + done, total: rest.length });
        scatterVerdict(
          verdict,
          judge({ ...trial, committees: [{ ...committee, members }], tops: [0, rows.length] }, report),
          rows,
        );
      }
    });
    if (![verdict.probability, verdict.expected, verdict.deviation].every((values) => values.every(Number.isFinite)))
      throw new LowRankError(
        'NOT_FINITE',
        'The model gives no finite prediction, and may have been altered. Fit it again.',
      );
    return verdict;
  }

  private arrange(): Float64Array[] {
    const { schema, committee } = this.fit;
    this.arranged ??= committee.members.map(({ kind, size, parameters }) =>
      kind === 'factors' ? parameters : scoped(() => arrangeMixture(schema, shapeOf(schema), size, parameters).read()),
    );
    return this.arranged;
  }
}
