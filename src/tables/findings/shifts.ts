// A column of new rows that is off as a whole, as after a change of unit: one finding, in place of one for each row.

import type { Notice } from '../../core/notices.js';
import { quantileOf } from '../columns/numbers.js';
import { widthOf } from '../columns/schema.js';
import { wideningOf } from '../model/calibration.js';
import { nameOf, type Subject } from '../subject.js';
import { LIKELY } from './finding.js';
import { UNITS } from './slips.js';

const LEAST_ROWS = 10;
/** The share of a column's cells that must be wrong in one direction. */
const LEAST_SHARE = 0.25;
/** A cell this many usual errors out, on the side of the shift, is part of it. */
const ASTRAY = 2;

export interface Shift {
  variable: number;
  rows: number[];
  notice: Notice;
}

/** The most shifted column, if any is. */
export function findShift(subject: Subject): Shift | undefined {
  const { fit, frame, verdict } = subject;
  const width = widthOf(fit.schema);
  let best: { variable: number; side: number; count: number; known: number } | undefined;
  for (let variable = 0; frame.rows >= LEAST_ROWS && variable < fit.schema.numbers.length; variable++) {
    let [known, high, low] = [0, 0, 0];
    for (let at = variable; at < frame.x.length; at += width) {
      known += Number(!Number.isNaN(frame.x[at]));
      if (verdict.probability[at] <= LIKELY) continue;
      if (frame.x[at] > verdict.expected[at]) high++;
      else low++;
    }
    const count = Math.max(high, low);
    if (count >= Math.max(LEAST_ROWS, LEAST_SHARE * known, 0.85 * (high + low)) && count > (best?.count ?? 0))
      best = { variable, side: Math.sign(high - low), count, known };
  }
  if (!best) return undefined;

  const { variable, side, count, known } = best;
  const usual = wideningOf(fit.calibrations[variable]);
  const rows = [...verdict.misfit.keys()].filter((row) => {
    const at = row * width + variable;
    const residual = (side * (frame.x[at] - verdict.expected[at])) / (usual * verdict.deviation[at]);
    return residual > (count > known / 2 ? Number.NEGATIVE_INFINITY : verdict.probability[at] > LIKELY ? 0 : ASTRAY);
  });
  return { variable, rows, notice: noticeOf(subject, variable, rows, side) };
}

function noticeOf(subject: Subject, variable: number, rows: number[], side: number): Notice {
  const { fit, frame, verdict } = subject;
  const { column, centre, spread } = fit.schema.numbers[variable];
  const found = (row: number): number => (frame.values[column] as Float64Array)[row];
  const expected = (row: number): number => centre + spread * verdict.expected[row * widthOf(fit.schema) + variable];
  const median = (of: (row: number) => number): number => quantileOf(Float64Array.from(rows, of).sort(), 0.5);
  const [ratio, gap] = [median((row) => found(row) / expected(row)), median((row) => found(row) - expected(row))];
  const scatter = (predict: (row: number) => number): number => median((row) => Math.abs(found(row) - predict(row)));
  const usual = median(found);
  const isStuck = scatter(() => usual) === 0;
  const isFactor =
    !isStuck && ratio > 0 && scatter((row) => ratio * expected(row)) < scatter((row) => expected(row) + gap);

  const short = (x: number): number => Number(x.toPrecision(3));
  const near = (factor: number): boolean => Math.abs(ratio / factor - 1) < 0.05;
  const unit = UNITS.flatMap(([from, to, factor]) =>
    near(factor) ? [`${to} for ${from}`] : near(1 / factor) ? [`${from} for ${to}`] : [],
  )[0];
  const what = isStuck
    ? `stands at ${usual}`
    : isFactor
      ? `is about ${short(ratio)} times what the other columns predict`
      : `is about ${short(Math.abs(gap))} too ${side > 0 ? 'high' : 'low'}`;
  const hint = isFactor ? ` It may be in another unit${unit ? `, such as ${unit}` : ''}.` : '';
  const message = `${nameOf(subject, column)} ${what} in ${rows.length} of ${frame.rows} rows.${hint} Those cells are not listed, and not mended.`;
  return {
    code: 'SHIFTED_COLUMN',
    message,
    rows,
    columns: [subject.places[column]],
    ...(isFactor && { value: ratio }),
  };
}
