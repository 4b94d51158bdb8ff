// What the exact sums add to a verdict: they vouch for the cells of a row that keeps them, and pin down a repair.

import { toStandard } from '../columns/numbers.js';
import { widthOf } from '../columns/schema.js';
import { nameOf, type Subject } from '../subject.js';
import { breachOf, type CellsOfRow, impliedBy, type Sum } from '../sums/sum.js';
import { type Finding, LIKELY } from './finding.js';
import { inWords } from './reasons.js';
import { slipsOf } from './slips.js';

/** How often a wrong cell goes into its total, as when a formula computes it. */
const CARRIED_ALONG = 0.1;
/** What it does to a cell's odds if a plain slip turns it into just the value that keeps the sum. */
const SLIP_EVIDENCE = 10_000;
/** The model sees only that a sum's cells disagree. Which of them it blames counts for no more than this. */
const MOST_ODDS = 20;

export function cellsOfRow({ fit, frame }: Subject, row: number): CellsOfRow {
  const width = widthOf(fit.schema);
  return (column) =>
    Number.isNaN(frame.x[row * width + fit.schema.profiles[column].variable])
      ? Number.NaN
      : (frame.values[column] as Float64Array)[row];
}

/** A cell that is blamed for a broken sum. */
export interface Culprit {
  repair: number;
  reason: string;
}

/** Updates the verdict's probabilities, and returns the culprits by their places in it. */
export function weighSums(subject: Subject): Map<number, Culprit> {
  const { fit, frame, verdict } = subject;
  const { probability } = verdict;
  const culprits = new Map<number, Culprit>();
  for (let row = 0; fit.sums.length > 0 && row < frame.rows; row++) {
    const cell = cellsOfRow(subject, row);
    const placeOf = (column: number): number => row * widthOf(fit.schema) + fit.schema.profiles[column].variable;
    const breaches = fit.sums.map((sum) => breachOf(sum, cell));
    const vouched = new Set(fit.sums.flatMap((sum, k) => (breaches[k] === 0 ? [...sum.columns] : [])));
    for (const at of [...vouched].map(placeOf))
      probability[at] *= CARRIED_ALONG / (1 - probability[at] * (1 - CARRIED_ALONG));
    fit.sums.forEach((sum, k) => {
      if (!breaches[k]) return;
      const places = Array.from(sum.columns, placeOf);
      if (places.filter((at) => verdict.aside[at] && probability[at] > LIKELY).length > 1) return;
      const { place, share, ...culprit } = blame(subject, sum, cell, places);
      const [at, own] = [places[place], probability[places[place]]];
      if (share === 0 || (own <= LIKELY && sum.trust <= LIKELY)) return;
      // One of them is wrong, so the likeliest is reported even if it is not likelier than all the others together.
      const blamed = Math.max(Math.max(own, sum.trust) * share, LIKELY + 0.01);
      for (const other of places) probability[other] = other === at ? blamed : Math.min(probability[other], 1 - blamed);
      culprits.set(at, culprit);
    });
  }
  return culprits;
}

function blame(
  subject: Subject,
  sum: Sum,
  cell: CellsOfRow,
  places: number[],
): Culprit & { place: number; share: number } {
  const { schema } = subject.fit;
  const { probability, expected, deviation } = subject.verdict;
  const suspects = places.map((at, place) => {
    const column = sum.columns[place];
    const number = schema.numbers[schema.profiles[column].variable];
    const repair = impliedBy(sum, place, cell, schema);
    const slip = slipsOf(cell(column), number.step).find(
      ({ value }) => Math.abs(value - repair) <= sum.tolerance + 1e-9 * Math.abs(repair),
    );
    const [away, was] = [repair, cell(column)].map(
      (value) => Math.abs(toStandard(number, value) - expected[at]) / deviation[at],
    );
    const odds = probability[at] / (1.001 - probability[at]) / (away > was + 3 ? 100 : 1);
    return {
      place,
      repair,
      slip,
      odds: Number.isNaN(repair) ? 0 : (Math.min(odds, MOST_ODDS) + 1 / MOST_ODDS) * (slip ? SLIP_EVIDENCE : 1),
    };
  });
  const { place, repair, slip, odds } = suspects.reduce((best, next) => (next.odds > best.odds ? next : best));
  const share = odds && odds / suspects.reduce((total, suspect) => total + suspect.odds, 0);
  return { place, share, repair, reason: slip?.reason ?? ruleInWords(subject, sum) };
}

function ruleInWords(subject: Subject, { columns, constant }: Sum): string {
  const names = Array.from(columns, (column) => nameOf(subject, column));
  if (constant !== 0) return `${inWords(names)} should add up to ${constant}`;
  return `${names[0]} should equal ${names.slice(1).join(' + ')}`;
}

/** Withdraws the repairs in a row that would leave one of its sums broken. */
export function keepSums(subject: Subject, row: number, mended: Finding[]): void {
  const known = cellsOfRow(subject, row);
  const cell: CellsOfRow = (column) =>
    mended.find((each) => each.isMendable && each.column === column)?.repair ?? known(column);
  for (let changed = true; changed; ) {
    changed = false;
    for (const sum of subject.fit.sums) {
      const inside = mended.filter(({ column, isMendable }) => isMendable && sum.columns.includes(column));
      if (inside.length === 0 || !breachOf(sum, cell)) continue;
      for (const finding of inside) finding.isMendable = false;
      changed = true;
    }
  }
}
