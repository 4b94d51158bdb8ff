// A stream as the fields of a stored model. What is read is held to ranges in which no step can overflow.

import { count, finite, flag, integer, nonNegative, positive, type Rule, wholeNumber } from '../../core/options.js';
import type { Storable, StoredFields } from '../../core/stored.js';
import { COLUMN_FAULTS, type History } from './faults.js';
import { LEAST_DEVIATION, mostRankFor } from './start.js';
import { RELEARNT_FROM, type Stream, UNREST } from './stream.js';
import { CANDIDATE, DEVIATION, FLOOR, SEEN, type Subspace } from './subspace.js';

const between = (least: number, most: number): Rule => ({
  expected: `a number from ${least} to ${most}`,
  accepts: (x) => (x as number) >= least && (x as number) <= most,
});
export const memoryRule: Rule = {
  expected: 'a number of rows, 2 or more, or Infinity',
  accepts: (x) => typeof x === 'number' && x >= 2,
};
const moderate = between(-1e30, 1e30);
const reading: Rule = { expected: 'a finite number, or NaN', accepts: (x) => Math.abs(x as number) !== Infinity };

const HISTORY_RULES: Record<keyof History, Rule> = {
  last: reading,
  repeats: wholeNumber,
  repeatsFrom: wholeNumber,
  gap: wholeNumber,
  usualRepeats: wholeNumber,
  usualGap: wholeNumber,
  evidence: nonNegative,
  evidenceFrom: wholeNumber,
  persistence: between(-1, 1),
  miss: moderate,
  earlierMiss: moderate,
  fault: [0, ...COLUMN_FAULTS.map((_, k) => k + 1)],
  start: wholeNumber,
  value: finite,
  rank: wholeNumber,
  calm: wholeNumber,
  calmFrom: wholeNumber,
  level: moderate,
  steadiness: between(0, 1),
};
const HISTORY_KEYS = Object.keys(HISTORY_RULES) as (keyof History)[];

export function streamFields(stream: Stream): Record<string, Storable> {
  const { settings, columns, seen, histories, unrest, unrestFrom, recent, changed } = stream;
  const { centre, scale, noise, basis, trend, sums, summed, age, memory, agreement, energy } = stream.model;
  const byKey = HISTORY_KEYS.map((key) => [key, Float64Array.from(histories, (history) => history[key])]);
  return {
    settings: { ...settings },
    columns,
    seen,
    unrest,
    unrestFrom,
    recent,
    changed,
    subspace: { centre, scale, noise, basis, trend, sums, summed, age, memory, agreement, energy },
    histories: Object.fromEntries(byKey),
  };
}

export function readStream(fields: StoredFields): Stream {
  const model = readSubspace(fields.group('subspace'));
  const d = model.scale.length;
  const given = fields.group('settings');
  const settings = {
    mostRank: given.number('mostRank', wholeNumber),
    memory: given.has('memory') ? given.number('memory', memoryRule) : undefined,
    seed: given.has('seed') ? given.number('seed', integer) : undefined,
  };
  given.require(settings.mostRank <= mostRankFor(d), 'mostRank', 'at most half of the columns');
  const byKey = HISTORY_KEYS.map((key) => fields.group('histories').doubles(key, d, HISTORY_RULES[key]));
  const historyOf = (_: unknown, j: number): History =>
    Object.fromEntries(HISTORY_KEYS.map((key, k) => [key, byKey[k][j]])) as History;
  const recent = fields.list('recent', (rows, key) => rows.doubles(key, d, reading));
  fields.require(recent.length < RELEARNT_FROM, 'recent', `fewer than ${RELEARNT_FROM} rows`);
  return {
    settings,
    ...fields.names(d),
    seen: fields.number('seen', count),
    model,
    histories: Array.from({ length: d }, historyOf),
    unrest: fields.value('unrest', [...Array(UNREST + 1).keys()]),
    unrestFrom: fields.number('unrestFrom', wholeNumber),
    recent,
    changed: fields.value<boolean>('changed', flag),
  };
}

function readSubspace(fields: StoredFields): Subspace {
  const scale = fields.doubles('scale', undefined, positive);
  const cols = scale.length;
  fields.require(cols > 0, 'scale', 'one number or more');
  const basis = fields.matrix('basis', { cols }, moderate);
  const { rows } = basis;
  fields.require(rows >= 1 && rows <= 1 + mostRankFor(cols), 'basis', 'an offset and its components');
  const noise = fields.matrix('noise', { rows: 4, cols }, moderate);
  const holds = (row: number, least: number): boolean => noise.row(row).every((value) => value >= least);
  const sound = holds(DEVIATION, LEAST_DEVIATION) && holds(FLOOR, LEAST_DEVIATION) && holds(SEEN, 0);
  const length = noise.row(CANDIDATE).reduce((sum, value) => sum + value * value, 0);
  fields.require(sound && Math.abs(length - 1) < 1e-6, 'noise', 'deviations, counts and a unit vector');
  return {
    centre: fields.doubles('centre', cols, moderate),
    scale,
    noise,
    basis,
    trend: fields.matrix('trend', { rows, cols }, moderate),
    sums: fields.doubles('sums', rows * (rows - 1), moderate),
    summed: fields.number('summed', wholeNumber),
    age: fields.number('age', count),
    memory: fields.number('memory', memoryRule),
    agreement: fields.number('agreement', nonNegative),
    energy: fields.number('energy', between(0, 1e30)),
  };
}
