// Each column picks its members, by how they do on rows that they were fitted without.

import { scoped } from '../../wasm/arena.js';
import { unbendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { T } from '../tune.js';
import { lumpAt } from './densities.js';
import { Hearing } from './hearing.js';
import type { Committee } from './member.js';
import { BENT } from './training.js';

/** The weights are few, so a sample of about this many rows settles them. */
const SAMPLE_ROWS = 450;
/** A miss counts for this many deviations at most: it may be the cell that is wrong. */
const WORST_MISS = 3;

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

export function evenWeights(variables: Variables, members: number): Weights {
  const say = new Float64Array(widthOf(variables) + variables.numbers.length + 1).fill(1 / members);
  const aloneTrust = Float64Array.from(variables.numbers, ({ lumps }) => (lumps.length > 0 ? 0.5 : 0));
  return { says: Array.from({ length: members }, () => say), aloneTrust };
}

export function weigh(
  variables: Variables,
  committees: Committee[],
  folds: readonly number[],
  x: Float64Array,
  aside: Int32Array,
): Weights {
  const [width, d] = [widthOf(variables), variables.numbers.length];
  const trials = tryMembers(variables, committees, folds, x, aside);
  const says = trials.densities.map(() => new Float64Array(width + d + 1));
  const aloneTrust = new Float64Array(d);
  for (let j = 0; j < width; j++) {
    const ofColumn = (cells: Float64Array): Float64Array => cells.subarray(j * trials.rows, (j + 1) * trials.rows);
    const sources = [...trials.densities, ...(variables.numbers[j]?.lumps.length ? [trials.alone] : [])];
    const trust = trustIn(sources.map(ofColumn), ofColumn(trials.wrong), says.length);
    const least = Math.min(...trials.misses.map((misses) => misses[j]));
    // Wrong cells earn the column's own distribution a little trust, and that would hide them.
    if (trust[says.length] < T('alone', 0.2)) trust[says.length] = 0;
    if (sources.length > says.length && least > T('useless', 0.9) * trials.medianMisses[j]) trust[says.length] += 1;
    withoutTheLeast(trust, T('least', 0.06)).forEach((share, m) => {
      if (m < says.length) says[m][j] = share;
      else aloneTrust[j] = share;
    });
    if (j >= d) continue;
    const merits = Float64Array.from(trials.misses, (misses) => eighthPower((least + 1e-12) / (misses[j] + 1e-12)));
    withoutTheLeast(merits, T('leastsay', 0.1)).forEach((share, m) => {
      says[m][width + j] = share;
      says[m][width + d] += share / d;
    });
  }
  return { says, aloneTrust };
}

function eighthPower(x: number): number {
  return x ** T('power', 8);
}

/** Shares that sum to 1, with 0 for those below `least`: their opinions need not be asked. */
function withoutTheLeast(weights: Float64Array, least: number): Float64Array {
  const sum = (values: Float64Array): number => values.reduce((a, b) => a + b);
  const bound = Math.min(least * sum(weights), Math.max(...weights));
  const kept = weights.map((weight) => (weight >= bound ? weight : 0));
  const total = sum(kept);
  return kept.map((weight) => weight / total);
}

/** The mixture of densities that makes the cells likeliest, by expectation-maximisation. A wrong cell counts for none. */
function trustIn(densities: Float64Array[], wrong: Float64Array, members: number): Float64Array {
  // The column's own distribution, where it follows the members', starts with as much trust as all of them.
  const trust = Float64Array.from(
    densities,
    (_, m) => (m < members ? 1 / members : T('a0', 1)) / (1 + T('a0', 1) * (densities.length - members)),
  );
  const mixed = new Float64Array(wrong.length);
  for (let round = 0; round < T('em', 5); round++) {
    mixed.set(wrong);
    densities.forEach((density, m) => {
      for (let i = 0; i < mixed.length; i++) mixed[i] += trust[m] * density[i];
    });
    for (let i = 0; i < mixed.length; i++) mixed[i] = wrong[i] > 0 ? 1 / mixed[i] : 0;
    let total = 0;
    densities.forEach((density, m) => {
      let earned = 0;
      for (let i = 0; i < mixed.length; i++) earned += density[i] * mixed[i];
      trust[m] = trust[m] * earned + 1;
      total += trust[m];
    });
    for (let m = 0; m < trust.length; m++) trust[m] /= total;
  }
  return trust;
}

function tryMembers(
  variables: Variables,
  committees: Committee[],
  folds: readonly number[],
  x: Float64Array,
  aside: Int32Array,
): Trials {
  const [width, d] = [widthOf(variables), variables.numbers.length];
  const heights = committees.map((_, f) =>
    Math.min(folds[f + 1] - folds[f], Math.ceil(T('sample', SAMPLE_ROWS) / committees.length)),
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
      const hearing = new Hearing(variables, block);
      const all = Int32Array.from({ length: hearing.rows }, (_, i) => i);
      recordCells(trials, variables, hearing, block, top);
      committee.members.forEach((member, m) => {
        const opinions = hearing.hear([{ ...member, say }], flags, all);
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
