// The plain slips that turn a right number into a wrong one.

import { bendValue, toStandard } from '../columns/numbers.js';
import type { NumberVariable } from '../columns/schema.js';
import { decimalsOf, isOnStep, POWERS_OF_TEN, roundTo } from '../columns/steps.js';
import { densityIfWrong, student } from '../model/densities.js';

export interface Slip {
  /** What the cell would have been. */
  value: number;
  reason: string;
  /** The share of all wrong cells that this slip makes, times how much it stretches the number line. */
  weight: number;
}

/** A number in the first unit, times the factor, is in the second. */
export const UNITS: readonly [string, string, number][] = [
  ['kg', 'lb', 2.20462],
  ['inches', 'cm', 2.54],
  ['miles', 'km', 1.609344],
  ['metres', 'feet', 3.28084],
  ['gallons', 'litres', 3.78541],
  ['hours', 'minutes', 60],
];

/** Every slip that could have made x. */
export function slipsOf(x: number, step: number): Slip[] {
  const slips: Slip[] = [{ value: -x, reason: 'sign is wrong', weight: 0.03 }];
  for (const [factor, share] of [
    [10, 0.12],
    [100, 0.02],
    [1000, 0.02],
  ]) {
    const reason = factor === 10 ? 'decimal point slipped' : `decimal point slipped: ${factor} times too`;
    const smaller = x / factor;
    // A number that was shifted up still ends in the zeros that it gained.
    const stretch = step > 0 && isOnStep(smaller, step) ? 1 : 1 / factor;
    slips.push({
      value: smaller,
      reason: factor === 10 ? reason : `${reason} large`,
      weight: share * stretch * (isOnStep(smaller, step) ? 1 : 0.1),
    });
    slips.push({
      value: x * factor,
      reason: factor === 10 ? reason : `${reason} small`,
      weight: share * factor,
    });
  }
  for (const [from, to, factor] of UNITS) {
    slips.push({
      value: x * factor,
      reason: `may be in ${from}, where the column is in ${to}`,
      weight: 0.001 * factor,
    });
    slips.push({
      value: x / factor,
      reason: `may be in ${to}, where the column is in ${from}`,
      weight: 0.001 / factor,
    });
  }
  return [...slips, ...swappedDigits(x, step)];
}

function swappedDigits(x: number, step: number): Slip[] {
  const decimals = Math.min(Math.max(decimalsOf(step), decimalsOf(x, 9)), 9);
  const power = POWERS_OF_TEN[decimals];
  const units = Math.round(Math.abs(x) * power);
  if (step === 0 || units >= 1e15) return [];
  const digits = Math.max(String(units).length, decimals + 1);
  const slips: Slip[] = [];
  for (let k = 0; k + 1 < digits; k++) {
    const place = POWERS_OF_TEN[k];
    const change = 9 * place * ((Math.floor(units / place) % 10) - (Math.floor(units / (10 * place)) % 10));
    if (change !== 0)
      slips.push({
        value: (Math.sign(x) * (units + change)) / power,
        reason: 'two digits swapped',
        weight: 0.2 / digits,
      });
  }
  return slips;
}

/** The slip that accounts for x better than all else together, given its prediction in standard units. */
export function likeliestSlip(
  number: NumberVariable,
  x: number,
  expected: number,
  deviation: number,
): Slip | undefined {
  const u = toStandard(number, x);
  let total = densityIfWrong(number, u, bendValue(number, u));
  let [best, most]: [Slip | undefined, number] = [undefined, 0];
  for (const slip of slipsOf(x, number.step)) {
    if (Math.abs(toStandard(number, slip.value) - expected) > 3.5 * deviation + number.step / number.spread) continue;
    const value = roundTo(Number(slip.value.toPrecision(15)), number.step);
    const residual = toStandard(number, value) - expected;
    if (value < number.min || value > number.max || value === x || Math.abs(residual) > 3.5 * deviation) continue;
    if (number.discrete && !number.lumps.includes(value)) continue;
    const density = slip.weight * student(residual, 0.8 * deviation);
    total += density;
    if (density > most) [best, most] = [{ ...slip, value }, density];
  }
  return most > total / 2 ? best : undefined;
}

/** The number in a cell such as "3433x" or "1O.7", or NaN. "<5" and "12-15" say something else, and are not read. */
export function numberMeant(text: string): number {
  const mended = text
    .trim()
    .replace(/(?<=[\d.])[oO]|[oO](?=\.?\d)/g, '0')
    .replace(/(?<=\d)[lI](?=[\d.])|[lI](?=\.?\d)/g, '1')
    .replace(/\.\.+/, '.')
    .replace(/^([^,.]*),(\d\d?)$/, '$1.$2')
    .replace(/(?<=\d)[, ](?=\d{3}\b)/g, '');
  const match = /^[^\d<>≤≥.+-]{0,2}([+-]?(?:\d+\.?\d*|\.\d+))[^\d+]{0,4}$/.exec(mended);
  return match ? Number(match[1]) : Number.NaN;
}
