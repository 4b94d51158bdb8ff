// Findings about cells that their columns could hold, but that are unlikely in their rows.

import { labelOf } from '../../core/table/cells.js';
import { toStandard, writable } from '../columns/numbers.js';
import { widthOf } from '../columns/schema.js';
import { centreOf, estimateOf, wideningOf } from '../model/calibration.js';
import { nameOf, type Subject } from '../subject.js';
import { COVERAGE, type Finding, SURE } from './finding.js';
import { reasonAgainstLevel, reasonAgainstNumber } from './reasons.js';
import { likeliestSlip } from './slips.js';

/** Of a rarer level, too little is known to say where it does not belong. */
const LEAST_SEEN = 20;

export function numberFinding(subject: Subject, row: number, variable: number, score: number): Finding {
  const { fit, frame, verdict } = subject;
  const [number, calibration] = [fit.schema.numbers[variable], fit.calibrations[variable]];
  const at = row * widthOf(fit.schema) + variable;
  const found = (frame.values[number.column] as Float64Array)[row];
  const { value, lower, upper } = estimateOf(number, calibration, verdict, at, COVERAGE);
  const centre = centreOf(number, calibration, verdict, at);
  const slip = likeliestSlip(number, found, centre, verdict.deviation[at] * wideningOf(calibration));
  const repair = slip?.value ?? value;
  return {
    row,
    column: number.column,
    probability: verdict.probability[at],
    score,
    repair,
    lower: Math.min(lower, repair),
    upper: Math.max(upper, repair),
    reason: slip?.reason ?? reasonAgainstNumber(subject, row, variable, found, number.centre + number.spread * centre),
    isMendable: repair !== found,
    isSlip: slip !== undefined,
    surprise: Math.sign(found - value),
  };
}

/** The likeliest level of a category in a row, and its probability. */
export function likeliestLevel(
  { fit: { schema }, verdict }: Subject,
  row: number,
  column: number,
): Pick<Finding, 'level' | 'probability'> {
  const { variable, category } = schema.profiles[column];
  if (variable < 0) return { level: category?.levels[0] ?? null, probability: 1 - (category?.novelty ?? 1) };
  const at = row * widthOf(schema) + variable;
  const { firstLevel } = schema.categories[variable - schema.numbers.length];
  return {
    level: category?.levels[verdict.expected[at] - firstLevel],
    probability: Math.min(verdict.deviation[at], 1),
  };
}

export function levelFinding(subject: Subject, row: number, variable: number, score: number): Finding {
  const { schema } = subject.fit;
  const { column, counts, firstLevel } = schema.categories[variable - schema.numbers.length];
  const found = subject.frame.x[row * widthOf(schema) + variable];
  const { level = null, probability: chance } = likeliestLevel(subject, row, column);
  return {
    row,
    column,
    probability: subject.verdict.probability[row * widthOf(schema) + variable],
    score,
    repair: Number.NaN,
    level,
    lower: Number.NaN,
    upper: Number.NaN,
    reason: reasonAgainstLevel(subject, row, variable, labelOf(level)),
    isMendable: chance > SURE && counts[found - firstLevel] >= LEAST_SEEN,
    surprise: found,
  };
}

/** Where two neighbouring numbers of a row would each fit in the other's place, that is the repair of both. */
export function explainSwaps(subject: Subject, findings: Finding[]): void {
  const { fit, frame, verdict, places } = subject;
  const { numbers, profiles, columns } = fit.schema;
  const foundIn = ({ row, column }: Finding): number => (frame.values[column] as Float64Array)[row];
  const fits = ({ row, column }: Finding, value: number): boolean => {
    const { variable } = profiles[column];
    if (variable < 0 || columns[column].role !== 'number' || writable(numbers[variable], value) !== value) return false;
    const at = row * widthOf(fit.schema) + variable;
    const usual = verdict.deviation[at] * wideningOf(fit.calibrations[variable]);
    return Math.abs(toStandard(numbers[variable], value) - verdict.expected[at]) < 3 * usual;
  };
  const byPlace = new Map(findings.map((finding) => [places[finding.column], finding]));
  for (const [place, left] of byPlace) {
    const right = byPlace.get(place + 1);
    if (!right || !frame.values[left.column] || !frame.values[right.column]) continue;
    if (!fits(left, foundIn(right)) || !fits(right, foundIn(left))) continue;
    for (const [one, other] of [
      [left, right],
      [right, left],
    ]) {
      const repair = foundIn(other);
      const range = { lower: Math.min(one.lower, repair), upper: Math.max(one.upper, repair) };
      Object.assign(one, range, {
        repair,
        reason: `swapped with ${nameOf(subject, other.column)}`,
        isSlip: true,
        isMendable: true,
      });
    }
  }
}
