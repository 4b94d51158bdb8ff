// Fits the committee, and judges each row by members that never saw it. Cells that are set aside are replaced by their
// predictions before the next fit: first with single components, which are quick, and then with all the members.

import type { CallOptions } from '../../core/iteration.js';
import type { Random } from '../../core/random.js';
import { pow } from '../../linalg/dense/scalar.js';
import { scoped } from '../../wasm/arena.js';
import { bendValue, toStandard } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { shapeOf } from '../kernels.js';
import { findSubspace, fitFactors, type Subspace } from './factors.js';
import { pointsOf, roughGroups, withoutTinyGroups } from './groups.js';
import { farOrMissing, judge, mostAside } from './judge.js';
import type { Committee, Fitted, StoredParameters } from './member.js';
import { fitMixture } from './mixture.js';
import { readRows } from './reading.js';
import { BENT, PLAIN, repairedRows, type Training } from './training.js';
import { emptyVerdict, type Verdict } from './verdict.js';
import { evenWeights, type Weights, weigh } from './weigh.js';

/** Beyond this many numbers a full covariance costs too much, and only factors are fitted. */
const MOST_FOR_COVARIANCE = 128;
/** The first fit knows of no wrong cells yet, so it limits every cell to this many deviations. */
const FIRST_BOUND = 4;
const LATER_BOUND = 1000;
const FEW_HOLES = 0.03;
/** The share of cells that the first fits find where the usual prior is right. */
const USUALLY_FOUND = 0.006;
/** Limits on a mixture: its components, the rows for each, and the entries of all its precision matrices. */
const [MOST_COMPONENTS, ROWS_PER_COMPONENT, MOST_ENTRIES] = [64, 12, 100_000];
/** So many variables each get a member with a component for every level. */
const MOST_SPLITS = 5;

/** How to make a member. What a stage finds is kept here for the next. */
interface Plan {
  scale: number;
  /** Factors, a count of groups for k-means, or a variable whose values are the groups. */
  by: 'factors' | { count: number } | { variable: number };
  labels?: Int32Array;
  subspace?: Subspace;
}

export interface Settings extends Pick<CallOptions, 'onProgress'> {
  quality: 'best' | 'fast';
  random: Random;
}

/** `x` has its rows in random order. */
export function fitCommittee(
  variables: Variables,
  x: Float64Array,
  { quality, random, onProgress }: Settings,
): { committee: Committee<StoredParameters>; verdict: Verdict } {
  const n = x.length / widthOf(variables);
  const known = x.reduce((count, cell) => count + Number(!Number.isNaN(cell)), 0);
  const reading = readRows(variables, x);
  const simple = simplePlans(variables, n);
  // Fills feed the next fit, so a table with many holes needs one more.
  const isHoled = known < (1 - FEW_HOLES) * x.length;
  const warmUps = quality === 'best' ? 2 : 1;
  const stages = warmUps + (isHoled ? 2 : 1);
  let [plans, weights, verdict] = [simple, evenWeights(variables, simple.length), firstGuess(variables, x)];
  let [members, suspicion]: [Committee<StoredParameters>['members'], number] = [[], 1];

  for (let stage = 0; stage < stages; stage++) {
    const isLast = stage === stages - 1;
    const folds = foldsOf(n, isLast ? foldCount(variables, n) : 3);
    if (stage === warmUps && quality === 'best') plans = [...simple, ...richerPlans(variables, n)];
    if (stage === warmUps) suspicion = suspicionAfter(verdict, known);
    scoped(() => {
      const shape = shapeOf(variables);
      const bound = stage === 0 ? FIRST_BOUND : LATER_BOUND;
      const trainings: Training[] = [];
      let fitted = plans.map((plan) => {
        trainings[plan.scale] ??= {
          variables,
          shape,
          folds,
          ...repairedRows(variables, reading, verdict, plan.scale, bound),
        };
        return fitMember(plan, trainings[plan.scale], random, isLast);
      });
      const seat = ({ says, aloneTrust }: Weights): Committee[] =>
        folds.slice(1).map((_, f) => ({
          aloneTrust,
          suspicion,
          members: plans.map(({ scale }, m) => ({ ...fitted[m].seats[f], scale, say: says[m] })),
        }));
      if (stage === warmUps) {
        const even = seat(evenWeights(variables, plans.length));
        const { says, aloneTrust } = weigh(variables, even, simple.length, { folds, x, reading, aside: verdict.aside });
        const isUsed = (_: unknown, m: number): boolean => says[m].some((share) => share > 0);
        [plans, fitted] = [plans.filter(isUsed), fitted.filter(isUsed)];
        weights = { says: says.filter(isUsed), aloneTrust };
      }
      const rounds = isLast ? 3 + mostAside(widthOf(variables)) : stage === 0 ? 2 : 1;
      verdict = judge({ variables, x, reading, aside: verdict.aside, rounds, committees: seat(weights), tops: folds });
      if (isLast)
        members = plans.map(({ scale }, m) => ({
          ...(fitted[m].whole as StoredParameters),
          scale,
          say: weights.says[m],
        }));
    });
    onProgress?.({ stage: 'table model', completed: stage + 1, total: stages });
  }
  return { committee: { members, aloneTrust: weights.aloneTrust, suspicion }, verdict };
}

/** The prior odds of a wrong cell follow the share that the first fits found, within limits. */
function suspicionAfter({ probability }: Verdict, known: number): number {
  const found = probability.reduce((count, each) => count + Number(each > 0.5), 0);
  return Math.min(Math.max((found + 1) / (USUALLY_FOUND * known), 1 / 4), 2);
}

function scalesOf({ numbers }: Variables): number[] {
  return numbers.some(({ bend }) => bend.knee > 0) ? [PLAIN, BENT] : [PLAIN];
}

function simplePlans(variables: Variables, n: number): Plan[] {
  const d = variables.numbers.length;
  const kinds: Plan['by'][] = d <= MOST_FOR_COVARIANCE ? [{ count: 1 }] : [];
  if (kinds.length === 0 || (d >= 10 && n >= 8 && n < ROWS_PER_COMPONENT * d)) kinds.push('factors');
  return scalesOf(variables).flatMap((scale) => kinds.map((by) => ({ scale, by })));
}

function richerPlans(variables: Variables, n: number): Plan[] {
  const { numbers, categories, shifting } = variables;
  const p = Math.max(numbers.length + shifting, 1);
  const most = Math.floor(Math.min(MOST_COMPONENTS, n / ROWS_PER_COMPONENT, MOST_ENTRIES / (p * p)));
  if (numbers.length > MOST_FOR_COVARIANCE || most < 2) return [];
  const counts = [...new Set([1 / 3, 2 / 3, 1].map((power) => Math.round(pow(most, power))))].filter(
    (count) => count > 1 && numbers.length + shifting > 0,
  );
  const sizes = [
    ...numbers.map(({ discrete, lumps }) => (discrete ? lumps.length : 0)),
    ...categories.map((each) => each.counts.length),
  ];
  const splitting = [...sizes.keys()]
    .filter((j) => sizes[j] > 1 && sizes[j] <= Math.max(most, Math.min(n / 8, MOST_ENTRIES / (2 * p * p))))
    .slice(-MOST_SPLITS);
  const kinds = [...counts.map((count) => ({ count })), ...splitting.map((variable) => ({ variable }))];
  const scales = scalesOf(variables);
  const plans: Plan[] = scales.flatMap((scale) => kinds.map((by) => ({ scale, by })));
  if (scales.length === 1) plans.push(...counts.map((count) => ({ scale: PLAIN, by: { count } })));
  return plans;
}

function fitMember(plan: Plan, training: Training, random: Random, whole: boolean): Fitted {
  if (plan.by === 'factors') {
    plan.subspace = findSubspace(training, random, plan.subspace);
    return fitFactors(training, plan.subspace, whole);
  }
  if ('variable' in plan.by) return fitMixture(training, groupsByValue(training, plan.by.variable, plan.scale), whole);
  const { count } = plan.by;
  plan.labels ??=
    count === 1 ? new Int32Array(training.z.rows) : scoped(() => roughGroups(pointsOf(training), count, random));
  return fitMixture(training, plan.labels, whole);
}

/** A group for each level of a category, or for each code of a number. */
function groupsByValue({ variables, z }: Training, variable: number, scale: number): Int32Array {
  const values = z.col(variable).read();
  const number = variables.numbers[variable];
  if (!number) return withoutTinyGroups(Int32Array.from(values));
  const codes = number.lumps
    .map((code) => toStandard(number, code))
    .map((u) => (scale === BENT ? bendValue(number, u) : u));
  const nearest = (value: number): number =>
    codes.reduce((best, code, k) => (Math.abs(code - value) < Math.abs(codes[best] - value) ? k : best), 0);
  return withoutTinyGroups(Int32Array.from(values, nearest));
}

/** With few rows for each column, every row that a fit goes without is missed. */
function foldCount({ numbers, shifting }: Variables, n: number): number {
  if (numbers.length > MOST_FOR_COVARIANCE) return n < 4 * numbers.length ? 6 : 3;
  return n < 20 ? n : n > 100 * (numbers.length + shifting) ? 3 : 4;
}

function foldsOf(n: number, count: number): number[] {
  const folds = Math.min(n, count);
  return Array.from({ length: folds + 1 }, (_, f) => Math.floor((f * n) / folds));
}

/** Each column's centre, or its commonest level. */
function firstGuess(variables: Variables, x: Float64Array): Verdict {
  const [width, d] = [widthOf(variables), variables.numbers.length];
  const verdict = { ...emptyVerdict(x.length / width, width), aside: farOrMissing(variables, x) };
  verdict.deviation.fill(1);
  variables.categories.forEach(({ firstLevel }, j) => {
    for (let at = d + j; at < x.length; at += width) verdict.expected[at] = firstLevel;
  });
  return verdict;
}
