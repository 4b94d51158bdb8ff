// Why a cell is suspect, where no plain slip accounts for it: the columns that speak against it.

import { bendValue } from '../columns/numbers.js';
import { widthOf } from '../columns/schema.js';
import { nameOf, type Subject } from '../subject.js';

const NAMED = 2;

export function inWords(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names[0];
}

/** The closest partners of a variable that are trusted in this row, and that it strays from in the direction `side`. */
function witnesses(subject: Subject, row: number, variable: number, side: number): string[] {
  const { fit, frame, verdict } = subject;
  const { numbers, categories } = fit.schema;
  const first = row * widthOf(fit.schema);
  const z = (j: number): number => bendValue(numbers[j], frame.x[first + j]);
  const { variables, strengths } = fit.partners[variable];
  const against = [...variables].filter((other, k) => {
    if (verdict.aside[first + other]) return false;
    if (variable >= numbers.length || other >= numbers.length) return true;
    const r = strengths[k];
    return side * (z(variable) - r * z(other)) > Math.sqrt(Math.max(1 - r * r, 0));
  });
  const names = against.map((other) => nameOf(subject, (numbers[other] ?? categories[other - numbers.length]).column));
  return [...new Set(names)].slice(0, NAMED);
}

export function reasonAgainstNumber(
  subject: Subject,
  row: number,
  variable: number,
  value: number,
  expected: number,
): string {
  const { column, min, max } = subject.fit.schema.numbers[variable];
  const isHigh = value > expected;
  const names = witnesses(subject, row, variable, isHigh ? 1 : -1);
  const beyond = Math.max(value - max, min - value);
  if (beyond > (names.length > 0 ? (max - min) / 2 : 0))
    return `far ${isHigh ? 'above' : 'below'} the usual range of ${nameOf(subject, column)}`;
  const its = subject.table.named ? 'its ' : '';
  return `too ${isHigh ? 'high' : 'low'} for ${names.length > 0 ? its + inWords(names) : 'the rest of its row'}`;
}

export function reasonAgainstLevel(subject: Subject, row: number, variable: number, likeliest: string): string {
  const names = witnesses(subject, row, variable, 0);
  if (names.length === 0) return `the rest of its row points to ${likeliest}`;
  return `its ${inWords(names)} ${names.length > 1 ? 'point' : 'points'} to ${likeliest}`;
}
