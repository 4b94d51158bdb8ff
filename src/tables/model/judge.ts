// Which cells of a row are wrong. Each round sets aside the row's worst cell and frees those that fit again.

import { runTask, type Task } from '../../linalg/tasks.js';
import { bendSlope, unbendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { densityIfSlipped, PRIOR } from './densities.js';
import { Hearing } from './hearing.js';
import type { Committee } from './member.js';
import { partOf, type Reading, readRows } from './reading.js';
import { BENT, PLAIN } from './training.js';
import { emptyVerdict, placeVerdict, type Verdict } from './verdict.js';

/** A number this many deviations from its column's centre, even on the bent scale, starts out set aside. */
const FAR = 4.5;
const BLOCK_CELLS = 8192;

/** The most cells of a row that are set aside for disagreeing with the rest. */
export const mostAside = (width: number): number => Math.max(width >= 5 ? 2 : 1, Math.floor(width / 4));

/** The cells that no prediction should rest on, before anything is known of their rows. */
export function farOrMissing(variables: Variables, x: Float64Array): Int32Array {
  const width = widthOf(variables);
  const aside = new Int32Array(x.length);
  for (let j = 0; j < width; j++) {
    const number = variables.numbers[j];
    const isBounded = number?.part === 'number';
    const [low, high] = isBounded
      ? [unbendValue(number, -FAR), unbendValue(number, FAR)]
      : [-Number.MAX_VALUE, Number.MAX_VALUE];
    for (let at = j; at < x.length; at += width) aside[at] = Number(!(x[at] >= low && x[at] <= high));
  }
  return aside;
}

export interface Case {
  variables: Variables;
  x: Float64Array;
  /** Of x, if it is at hand. */
  reading?: Reading;
  /** Where the rounds start. */
  aside: Int32Array;
  rounds: number;
  /** Each run of rows, from one of `tops` up to the next, has its own committee. */
  committees: Committee[];
  tops: readonly number[];
}

interface Block {
  committee: number;
  from: number;
  to: number;
}

export const judgeTask: Task<Case & { blocks: Block[] }, Verdict> = {
  name: 'judge',
  run({ variables, x, reading, aside, rounds, committees, blocks }, block) {
    const { committee, from, to } = blocks[block];
    const width = widthOf(variables);
    const cells = x.subarray(from * width, to * width);
    const read = reading ? partOf(reading, x.length / width, from, to) : readRows(variables, cells);
    return new Trial(variables, committees[committee], cells, read, aside.subarray(from * width, to * width)).run(
      rounds,
    );
  },
};

export function judge(trial: Case, onRows?: (done: number) => void): Verdict {
  const width = widthOf(trial.variables);
  const height = Math.max(32, Math.ceil(BLOCK_CELLS / width));
  const blocks: Block[] = [];
  trial.committees.forEach((_, committee) => {
    const end = trial.tops[committee + 1];
    for (let from = trial.tops[committee]; from < end; from += height)
      blocks.push({ committee, from, to: Math.min(from + height, end) });
  });
  const verdict = emptyVerdict(trial.x.length / width, width);
  runTask(judgeTask, { ...trial, blocks }, blocks.length, (part, block) => {
    placeVerdict(verdict, part, blocks[block].from);
    onRows?.(blocks[block].to);
  });
  return verdict;
}

class Trial {
  private readonly variables: Variables;
  private readonly committee: Committee;
  private readonly x: Float64Array;
  private readonly hearing: Hearing;
  private readonly verdict: Verdict;
  private readonly odds: Float64Array;
  /** Each cell's odds in the round before, and the cell that each row set aside after it, or −1. */
  private readonly earlier: Float64Array;
  private readonly blamed: Int32Array;
  /** For a cell that is set aside, its share of the blame among those that could explain the same disagreement. */
  private readonly blame: Float64Array;
  /** For each number, what the bent members count for in its prediction. */
  private readonly bentSay: Float64Array;

  constructor(variables: Variables, committee: Committee, x: Float64Array, reading: Reading, aside: Int32Array) {
    [this.variables, this.committee, this.x] = [variables, committee, x];
    this.hearing = new Hearing(variables, reading);
    const { rows, width } = this.hearing;
    this.verdict = emptyVerdict(rows, width);
    this.verdict.aside.set(aside);
    [this.odds, this.earlier, this.blame] = [0, 1, 2].map(() => new Float64Array(x.length));
    this.blamed = new Int32Array(rows).fill(-1);
    this.bentSay = new Float64Array(variables.numbers.length);
    for (const { scale, say } of committee.members)
      for (let j = 0; scale === BENT && j < this.bentSay.length; j++) this.bentSay[j] += say[width + j];
  }

  run(rounds: number): Verdict {
    const { verdict, odds, blame } = this;
    const byScale = [PLAIN, BENT].map((scale) => this.committee.members.filter((member) => member.scale === scale));
    let open = Array.from(this.blamed.keys());
    for (let round = 0; round < rounds && open.length > 0; round++) {
      const [plain, bent] = byScale.map((members) => this.hearing.hear(members, verdict.aside, open));
      open = open.filter((row) => {
        this.weighNumbers(row, plain, bent);
        this.weighLevels(row, plain, bent);
        this.shareBlame(row);
        return this.reconsider(row);
      });
    }
    for (let at = 0; at < odds.length; at++) {
      const own = odds[at] / (1 + odds[at]);
      verdict.probability[at] = blame[at] === 0 ? own : verdict.aside[at] ? own * blame[at] : Math.max(own, blame[at]);
    }
    return verdict;
  }

  private weighNumbers(row: number, plain: Float64Array, bent: Float64Array): void {
    const { numbers } = this.variables;
    const { width, opinionSize, wrong, slopes, alone } = this.hearing;
    const { expected, deviation, density, misfit } = this.verdict;
    const d = numbers.length;
    for (let j = 0, at = row * width, from = row * opinionSize; j < d; j++, at++, from++) {
      const number = numbers[j];
      const say = this.bentSay[j];
      let centre = plain[from + d];
      let spread = plain[from + 2 * d];
      if (say > 0) {
        const unbent = unbendValue(number, Math.min(Math.max(bent[from + d] / say, -3 * FAR), 3 * FAR));
        centre += say * unbent;
        spread += bent[from + 2 * d] / bendSlope(number, unbent);
      }
      expected[at] = centre;
      deviation[at] = Math.sqrt(spread * spread + (number.resolution * number.resolution) / 12);
      density[at] = plain[from] + bent[from] * slopes[at] + this.committee.aloneTrust[j] * alone[at];
      if (wrong[at] === 0) continue;
      const slipped = PRIOR * densityIfSlipped(number, this.x[at], centre, deviation[at]);
      this.odds[at] = (this.committee.suspicion * (wrong[at] + slipped)) / (density[at] + 1e-100);
    }
    misfit[row] = plain[(row + 1) * opinionSize - 1] + bent[(row + 1) * opinionSize - 1];
  }

  private weighLevels(row: number, plain: Float64Array, bent: Float64Array): void {
    const { numbers, categories } = this.variables;
    const { width, opinionSize, wrong } = this.hearing;
    const { expected, deviation, density } = this.verdict;
    const from = row * opinionSize + 3 * numbers.length;
    for (let j = 0, at = row * width + numbers.length; j < categories.length; j++, at++) {
      const { firstLevel, counts } = categories[j];
      deviation[at] = -1;
      for (let level = firstLevel; level < firstLevel + counts.length; level++) {
        const share = plain[from + level] + bent[from + level];
        if (level === this.x[at]) density[at] = share;
        if (share <= deviation[at]) continue;
        expected[at] = level;
        deviation[at] = share;
      }
      this.odds[at] = wrong[at] / (density[at] + 1e-6);
    }
  }

  /** The cells that fit again, now that one is set aside, were its rivals: any of them could be the wrong one. */
  private shareBlame(row: number): void {
    const { odds, earlier, blame } = this;
    const [first, blamed] = [row * this.hearing.width, this.blamed[row]];
    if (blamed < 0) return;
    const isRival = (at: number): boolean => !this.verdict.aside[at] && odds[at] < 1 && earlier[at] > 4 * odds[at];
    let total = earlier[blamed];
    for (let at = first; at < first + this.hearing.width; at++) if (isRival(at)) total += earlier[at];
    for (let at = first; at < first + this.hearing.width; at++) if (isRival(at)) blame[at] = earlier[at] / (1 + total);
    blame[blamed] = earlier[blamed] / total;
  }

  /** Returns whether the row's cells that are set aside have changed. */
  private reconsider(row: number): boolean {
    const { odds, x } = this;
    const { aside } = this.verdict;
    const { width } = this.hearing;
    const first = row * width;
    let [worst, suspects, changed] = [-1, 0, false];
    for (let at = first; at < first + width; at++) {
      if (!aside[at]) {
        if (odds[at] > (worst < 0 ? 1 : odds[worst])) worst = at;
      } else if (odds[at] > 1) suspects++;
      else if (!Number.isNaN(x[at])) {
        aside[at] = 0;
        this.blame[at] = 0;
        changed = true;
      }
    }
    this.blamed[row] = suspects < mostAside(width) ? worst : -1;
    if (this.blamed[row] < 0) return changed;
    for (let at = first; at < first + width; at++) this.earlier[at] = odds[at];
    aside[worst] = 1;
    this.blame[worst] = 0;
    return true;
  }
}
