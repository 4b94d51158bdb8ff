// Findings about cells that their columns cannot hold, whatever the rest of the row.

import { isRounding } from '../../core/rounding.js';
import { cellAt, labelOf } from '../../core/table/cells.js';
import { withYearMended } from '../columns/dates.js';
import type { Stray } from '../columns/frame.js';
import { toStandard, writable } from '../columns/numbers.js';
import { widthOf } from '../columns/schema.js';
import { type Estimate, estimateOf, wideningOf } from '../model/calibration.js';
import { PRIOR } from '../model/densities.js';
import { nameOf, type Subject } from '../subject.js';
import { COVERAGE, type Finding, OFF_SCALE, SURE } from './finding.js';
import { likeliestSlip, numberMeant } from './slips.js';
import { likeliestLevel } from './suspects.js';

export function strayFinding(subject: Subject, stray: Stray): Finding {
  const { row, column } = stray;
  const { value: repair, lower, upper } = estimateAt(subject, row, column, COVERAGE);
  const basics = { row, column, probability: 1, score: OFF_SCALE, repair, lower, upper, isMendable: false };
  const { role } = subject.fit.schema.columns[column];
  const finding = {
    ...basics,
    ...(role === 'category' ? unknownLevel : role === 'date' ? strayDate : strayNumber)(subject, stray),
  };
  return { ...finding, lower: Math.min(lower, finding.repair), upper: Math.max(upper, finding.repair) };
}

/** What a number or date should be; NaN in a column that was empty, or is a category. */
export function estimateAt({ fit, verdict }: Subject, row: number, column: number, coverage: number): Estimate {
  const { variable, constant } = fit.schema.profiles[column];
  const number = fit.schema.numbers[variable];
  if (!number) return { value: constant, lower: constant, upper: constant };
  return estimateOf(number, fit.calibrations[variable], verdict, row * widthOf(fit.schema) + variable, coverage);
}

type Account = Partial<Finding> & Pick<Finding, 'reason'>;

function strayNumber({ fit, table, places, frame, verdict }: Subject, { row, column, kind }: Stray): Account {
  const { variable, constant } = fit.schema.profiles[column];
  const number = fit.schema.numbers[variable];
  const at = row * widthOf(fit.schema) + variable;
  const usual = number && verdict.deviation[at] * wideningOf(fit.calibrations[variable]);
  if (kind === 'outside') {
    const [value, { min, max }] = [(frame.values[column] as Float64Array)[row], fit.schema.columns[column]];
    const bound = min !== undefined && value < min ? `below the minimum of ${min}` : `above the maximum of ${max}`;
    const slip = number && likeliestSlip(number, value, verdict.expected[at], usual);
    return slip
      ? { reason: `${bound}; ${slip.reason}`, repair: slip.value, isMendable: true, isSlip: true }
      : { reason: bound, isMendable: true };
  }
  const cell = cellAt(table.cells[places[column]], row);
  const meant = typeof cell === 'string' ? numberMeant(cell) : Number.NaN;
  const isPlausible = number
    ? writable(number, meant) === meant ||
      (meant >= number.min && meant <= number.max && fit.schema.columns[column].step === undefined)
    : meant === constant;
  const fits = isPlausible && (!number || Math.abs(toStandard(number, meant) - verdict.expected[at]) < 5 * usual);
  // Text that is no slip of the finger may be a remark, which a guess must not overwrite.
  return fits
    ? { reason: `not a number; ${meant}?`, repair: meant, isMendable: true, isSlip: true }
    : { reason: 'not a number' };
}

function strayDate(subject: Subject, { row, column, kind }: Stray): Account {
  if (kind === 'unreadable') return { reason: 'not a date', repair: Number.NaN };
  const { variable, date, constant } = subject.fit.schema.profiles[column];
  const { min, max } = subject.fit.schema.numbers[variable] ?? { min: constant, max: constant };
  const time = (subject.frame.values[column] as Float64Array)[row];
  const reason = `long ${time > (date?.earliest ?? 0) ? 'after' : 'before'} every other ${nameOf(subject, column)}`;
  const repair = withYearMended(time, min, max);
  if (repair === undefined) return { reason, probability: SURE, repair: Number.NaN };
  // A century or more astray is no real date, but some decades may be.
  const isAbsurd = Math.abs(new Date(time).getUTCFullYear() - new Date(repair).getUTCFullYear()) >= 200;
  return {
    reason: `${reason}; ${new Date(repair).getUTCFullYear()}?`,
    probability: isAbsurd ? 0.99 : SURE,
    repair,
    isMendable: true,
    isSlip: true,
  };
}

function unknownLevel(subject: Subject, { row, column, spelling }: Stray): Account {
  const { schema } = subject.fit;
  const { variable, category } = schema.profiles[column];
  const reason = `not a known ${nameOf(subject, column)}`;
  // Where rare levels are common, one more is no surprise.
  const probability = Math.min(PRIOR / (PRIOR + (category?.novelty ?? 1)), SURE);
  if (!spelling)
    return {
      reason,
      probability,
      score: OFF_SCALE * Number(probability > 0.5),
      level: likeliestLevel(subject, row, column).level,
    };

  const level = category?.levels[spelling.level] ?? null;
  const share = variable < 0 ? 1 : subject.verdict.density[row * widthOf(schema) + variable];
  // One letter tells Iran from Iraq, so the rest of the row must agree, and other rare labels be few.
  const isSure = spelling.match !== 'near' || (share > 0.3 && labelOf(level).length > 4 && probability > 0.5);
  return {
    reason: `${reason}; ${labelOf(level)}?`,
    probability: isSure ? 0.99 : Math.max(probability, 0.6),
    level,
    isMendable: isSure,
    isSlip: true,
  };
}

/** The other values in a column that was constant. They are reported, and never mended. */
export function constantFindings(subject: Subject, column: number): Finding[] {
  const { constant, known, markers } = subject.fit.schema.profiles[column];
  // Laplace's rule: after so many alike, the next differs by right with this chance. It is worth a look anyway.
  const probability = Math.min(Math.max(PRIOR / (PRIOR + 1 / (known + 2)), known < 10 ? 0 : 0.6), SURE);
  const basics = {
    column,
    probability,
    score: OFF_SCALE,
    repair: constant,
    lower: constant,
    upper: constant,
    isMendable: false,
  };
  const findings: Finding[] = [];
  subject.frame.values[column]?.forEach((value, row) => {
    if (Number.isFinite(value) && !isRounding(value - constant, constant) && !markers.includes(value))
      findings.push({ ...basics, row, reason: `${nameOf(subject, column)} is otherwise always ${constant}` });
  });
  return findings;
}
