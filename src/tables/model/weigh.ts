// Each column picks its members, by how they do on rows that they were fitted without.

import { log } from '../../linalg/dense/scalar.js';
import { scoped } from '../../wasm/arena.js';
import { unbendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { lumpAt } from './densities.js';
import { Hearing } from './hearing.js';
import type { Committee } from './member.js';
import { partOf, type Reading } from './reading.js';
import { BENT } from './training.js';

/** The weights are few, so a sample of about this many rows settles them. */
const SAMPLE_ROWS = 450;
/** A miss counts for this many deviations at most: it may be the cell that is wrong. */
const WORST_MISS = 3;
const EM_ROUNDS = 5;
/** Smaller shares of a density, and of a prediction, are not worth their time. */
const [LEAST_TRUST, LEAST_MERIT] = [0.06, 0.1];
/** The members that are kept: so many of the most used, and any that has this share of one variable's trust. */
const [MOST_USED, LEANS] = [5, { number: 0.5, category: 0.3 }];
/** In a row this short, a cell's part in choosing the nearest components would flatter them. */
const NARROW = 8;
/** What the richer members must add to a cell's log density, on average, to have any say in it. */
const LEAST_GAIN = 0.03;
const LEAST_ALONE = 0.2;
/** A column whose best member keeps this share of the median's error has little to do with the rest of its row. */
const UNPREDICTABLE = 0.9;

export interface Weights {
  /** For each member. All 0 for one that no column uses. */
  says: Float64Array[];
  aloneTrust: Float64Array;
}

/** How the members did. Each array of densities runs variable after variable. */
interface Trials {
  rows: number;
  densities: Float64Array[];
  alone: Float64Array;
  /** 0 where a cell is to teach nothing. */
  wrong: Float64Array;
  /** For each number: each member's absolute error, and the median's. */
  misses: Float64Array[];
  medianMisses: Float64Array;
}

/** The rows of each fold, which its committee was fitted without. */
interface HeldBack {
  folds: readonly number[];
  x: Float64Array;
  reading: Reading;
  aside: Int32Array;
}

export function evenWeights(variables: Variables, members: number): Weights {
  const say = new Float64Array(widthOf(variables) + variables.numbers.length + 1).fill(1 / members);
  const aloneTrust = Float64Array.from(variables.numbers, ({ lumps }) => (lumps.length > 0 ? 0.5 : 0));
  return { says: Array.from({ length: members }, () => say), aloneTrust };
}

/** The first `simple` members of each committee are single components. */
export function weigh(variables: Variables, committees: Committee[], simple: number, held: HeldBack): Weights {
  const [width, d] = [widthOf(variables), variables.numbers.length];
  const trials = tryMembers(variables, committees, held);
  const choices = Array.from({ length: width }, (_, j) => choose(trials, variables, simple, j));
  const isKept = worthAsking(choices, d);
  const says = trials.densities.map(() => new Float64Array(width + d + 1));
  const amongKept = (shares: Float64Array, least: number): Float64Array =>
    withoutTheLeast(
      shares.map((share, m) => (isKept[m] ? share + 1e-12 : 0)),
      least,
    );
  choices.forEach(({ trust, merits, alone }, j) => {
    const [densities, predictions] = [amongKept(trust, LEAST_TRUST), amongKept(merits, LEAST_MERIT)];
    says.forEach((say, m) => {
      say[j] = densities[m] * (1 - alone);
      if (j >= d) return;
      say[width + j] = predictions[m];
      say[width + d] += predictions[m] / d;
    });
  });
  return { says, aloneTrust: Float64Array.from(choices.slice(0, d), ({ alone }) => alone) };
}

/** One variable's shares: for the members' densities, for their predictions, and for its own distribution. */
interface Choice {
  trust: Float64Array;
  merits: Float64Array;
  alone: number;
}

function choose(trials: Trials, { numbers }: Variables, simple: number, j: number): Choice {
  const ofColumn = (cells: Float64Array): Float64Array => cells.subarray(j * trials.rows, (j + 1) * trials.rows);
  const [densities, wrong] = [trials.densities.map(ofColumn), ofColumn(trials.wrong)];
  const own = numbers[j]?.lumps.length ? ofColumn(trials.alone) : undefined;
  const rich = trustIn(densities, wrong, own);
  if (j >= numbers.length) return { trust: rich.members, merits: rich.members, alone: 0 };

  // Many narrow components have tails that are too light, so they must earn their place.
  const plain = simple < densities.length ? trustIn(densities.slice(0, simple), wrong, own) : rich;
  const earned = Math.min(Math.max((rich.fit - plain.fit - LEAST_GAIN) / (2 * LEAST_GAIN), 0), 1);
  const trust = rich.members.map((share, m) => earned * share + (1 - earned) * (plain.members[m] ?? 0));
  const misses = Float64Array.from(trials.misses, (each) => each[j] + 1e-12);
  const least = Math.min(...misses);
  const merits = withoutTheLeast(
    misses.map((miss) => eighthPower(least / miss)),
    0,
  );
  // Wrong cells earn the column's own distribution a little trust, and that would hide them.
  const alone = rich.alone > LEAST_ALONE ? rich.alone : 0;
  const isUnpredictable = own && least > UNPREDICTABLE * trials.medianMisses[j];
  return { trust, merits, alone: isUnpredictable ? (1 + alone) / 2 : alone };
}

/** A member costs the same however few columns use it. It stays if it is among the most used, or one column leans on it. */
function worthAsking(choices: Choice[], d: number): boolean[] {
  const uses = choices[0].trust.map((_, m) =>
    choices.reduce((sum, { trust, merits }) => sum + trust[m] + merits[m], 0),
  );
  const bound = uses.slice().sort().at(-MOST_USED) ?? 0;
  return Array.from(
    uses,
    (use, m) => use >= bound || choices.some(({ trust }, j) => trust[m] > (j < d ? LEANS.number : LEANS.category)),
  );
}

function eighthPower(x: number): number {
  const fourth = x * x * x * x;
  return fourth * fourth;
}

/** Shares that sum to 1, with 0 for those below `least`: their opinions need not be asked. */
function withoutTheLeast(weights: Float64Array, least: number): Float64Array {
  const sum = (values: Float64Array): number => values.reduce((a, b) => a + b);
  const bound = Math.min(least * sum(weights), Math.max(...weights));
  const kept = weights.map((weight) => (weight >= bound ? weight : 0));
  const total = sum(kept);
  return kept.map((weight) => weight / total);
}

interface Trust {
  members: Float64Array;
  alone: number;
  /** The mean logarithm of the cells' densities. */
  fit: number;
}

/**
 * The mixture of densities that makes the cells likeliest, by expectation-maximisation. A wrong cell counts for none.
 * The column's own distribution, if it is given, starts with as much trust as all the members.
 */
function trustIn(members: Float64Array[], wrong: Float64Array, alone?: Float64Array): Trust {
  const densities = alone ? [...members, alone] : members;
  const trust = Float64Array.from(densities, (_, m) => (m < members.length ? 1 / members.length : 1) / (alone ? 2 : 1));
  const mixed = new Float64Array(wrong.length);
  for (let round = 0; round < EM_ROUNDS; round++) {
    mixed.set(wrong);
    for (let m = 0; m < trust.length; m++) {
      const [density, share] = [densities[m], trust[m]];
      for (let i = 0; i < mixed.length; i++) mixed[i] += share * density[i];
    }
    for (let i = 0; i < mixed.length; i++) mixed[i] = wrong[i] > 0 ? 1 / mixed[i] : 0;
    let total = 0;
    for (let m = 0; m < trust.length; m++) {
      const density = densities[m];
      let earned = 0;
      for (let i = 0; i < mixed.length; i++) earned += density[i] * mixed[i];
      trust[m] = trust[m] * earned + 1;
      total += trust[m];
    }
    for (let m = 0; m < trust.length; m++) trust[m] /= total;
  }
  const inverses = mixed.filter((inverse) => inverse > 0);
  const fit = -inverses.reduce((sum, inverse) => sum + log(inverse), 0) / Math.max(inverses.length, 1);
  return { members: trust.subarray(0, members.length), alone: trust[members.length] ?? 0, fit };
}

function tryMembers(variables: Variables, committees: Committee[], { folds, x, reading, aside }: HeldBack): Trials {
  const [width, d] = [widthOf(variables), variables.numbers.length];
  const heights = committees.map((_, f) =>
    Math.min(folds[f + 1] - folds[f], Math.ceil(SAMPLE_ROWS / committees.length)),
  );
  const rows = heights.reduce((a, b) => a + b);
  const cells = (): Float64Array => new Float64Array(width * rows);
  const { members } = committees[0];
  const trials = {
    rows,
    densities: members.map(cells),
    alone: cells(),
    wrong: cells(),
    misses: members.map(() => new Float64Array(d)),
    medianMisses: new Float64Array(d),
  };
  const say = new Float64Array(width + d + 1).fill(1);
  let top = 0;
  committees.forEach((committee, f) => {
    const [from, to] = [folds[f] * width, (folds[f] + heights[f]) * width];
    const [block, flags] = [x.subarray(from, to), aside.subarray(from, to)];
    scoped(() => {
      const hearing = new Hearing(variables, partOf(reading, x.length / width, folds[f], folds[f] + heights[f]));
      const all = Int32Array.from({ length: hearing.rows }, (_, i) => i);
      recordCells(trials, variables, hearing, block, top);
      committee.members.forEach((member, m) => {
        const opinions = hearing.hear([{ ...member, say }], flags, all, width <= NARROW);
        recordOpinions(trials, m, member.scale === BENT, variables, hearing, { x: block, aside: flags, opinions, top });
      });
    });
    top += heights[f];
  });
  return trials;
}

function recordCells(
  trials: Trials,
  { numbers }: Variables,
  { rows, width, wrong, alone }: Hearing,
  x: Float64Array,
  top: number,
): void {
  for (let j = 0; j < width; j++) {
    // A column's commonest value is easy to predict. Its exceptions show whom to trust.
    const shares = numbers[j]?.lumpShares;
    const commonest = shares?.length ? shares.indexOf(Math.max(...shares)) : undefined;
    const isSkipped = commonest !== undefined && (!numbers[j].discrete || shares[commonest] > 0.75);
    for (let i = 0, at = j; i < rows; i++, at += width) {
      if (isSkipped && lumpAt(numbers[j], x[at]) === commonest) continue;
      trials.wrong[j * trials.rows + top + i] = wrong[at];
      trials.alone[j * trials.rows + top + i] = alone[at];
    }
  }
}

function recordOpinions(
  trials: Trials,
  member: number,
  isBent: boolean,
  { numbers }: Variables,
  { rows, width, opinionSize, slopes }: Hearing,
  { x, aside, opinions, top }: { x: Float64Array; aside: Int32Array; opinions: Float64Array; top: number },
): void {
  const [d, densities, misses] = [numbers.length, trials.densities[member], trials.misses[member]];
  for (let j = 0; j < width; j++) {
    for (let i = 0, at = j, to = j * trials.rows + top; i < rows; i++, at += width, to++) {
      if (Number.isNaN(x[at])) continue;
      if (j >= d) {
        densities[to] = opinions[i * opinionSize + 3 * d + x[at]];
        continue;
      }
      const centre = opinions[i * opinionSize + d + j];
      densities[to] = opinions[i * opinionSize + j] * (isBent ? slopes[at] : 1);
      if (member === 0 && !aside[at]) trials.medianMisses[j] += Math.min(Math.abs(x[at]), WORST_MISS);
      if (!aside[at])
        misses[j] += Math.min(Math.abs((isBent ? unbendValue(numbers[j], centre) : centre) - x[at]), WORST_MISS);
    }
  }
}
