// A block of rows, set out on both scales for the members to give their opinions of.

import { fill } from '../../linalg/entrywise.js';
import { allocate, allocateIndices } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import { bendSlope, bendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { addOpinions, type Seated, shapeOf } from '../kernels.js';
import { densityAlone, densityIfWrong, PRIOR, sharesIfWrong } from './densities.js';
import type { Voice } from './member.js';

/** A row is conditioned on its nearest pairs of components only. Hearing all fills 1% better, in twice the time. */
const [NEAREST_PAIRS, ALL_PAIRS] = [6, 1000];
const TOO_FEW_TO_CHOOSE_BY = 4;

export class Hearing {
  readonly rows: number;
  readonly width: number;
  /** The length of one row's opinion: the numbers' densities, centres and deviations, the levels' shares, the misfit. */
  readonly opinionSize: number;
  /** For each cell: the prior odds that it is wrong times its density if so; 0 for one that takes no blame. */
  readonly wrong: Float64Array;
  /** For each number: the slope of the bent scale there, and its density if it stands alone. */
  readonly slopes: Float64Array;
  readonly alone: Float64Array;
  private readonly shape: Indices;
  private readonly scales: View[];
  private readonly aside: Indices;
  private readonly listed: Indices;
  private readonly opinions: View;

  constructor(variables: Variables, x: Float64Array) {
    const d = variables.numbers.length;
    const width = widthOf(variables);
    const rows = x.length / width;
    const size = width + d;
    const [plain, bent] = [new Float64Array(rows * size), new Float64Array(rows * size)];
    const [wrong, slopes, alone] = [0, 1, 2].map(() => new Float64Array(x.length));
    variables.numbers.forEach((number, j) => {
      // Both the cell and those that predict it are rounded.
      const rounding = (number.resolution * number.resolution) / 6;
      for (let at = j, to = j; at < x.length; at += width, to += size) {
        const u = x[at];
        if (Number.isNaN(u)) continue;
        slopes[at] = bendSlope(number, u);
        plain[to] = u;
        bent[to] = bendValue(number, u);
        plain[to + width] = rounding;
        // Far down a logarithm one step spans the whole column, and would excuse any value.
        bent[to + width] = Math.min(rounding * slopes[at] * slopes[at], Math.max(rounding, 1 / 6));
        if (number.part === 'number') wrong[at] = PRIOR * densityIfWrong(number, u, bent[to]);
        if (number.lumps.length > 0) alone[at] = densityAlone(number, u, bent[to]);
      }
    });
    variables.categories.forEach((category, j) => {
      const shares = sharesIfWrong(category);
      for (let at = d + j, to = d + j; at < x.length; at += width, to += size) {
        if (Number.isNaN(x[at])) continue;
        plain[to] = x[at];
        bent[to] = x[at];
        wrong[at] = PRIOR * shares[x[at] - category.firstLevel];
      }
    });
    [this.rows, this.width, this.wrong, this.slopes, this.alone] = [rows, width, wrong, slopes, alone];
    this.opinionSize = 3 * d + variables.levels + 1;
    this.shape = shapeOf(variables);
    this.scales = [plain, bent].map((z) => allocate(rows, size).write(z));
    this.aside = allocateIndices(x.length);
    this.listed = allocateIndices(rows);
    this.opinions = allocate(rows, this.opinionSize);
  }

  /** The sum of the opinions of some members, all of one scale, on the listed rows. Other rows get 0. */
  hear(
    members: readonly (Voice & Seated)[],
    aside: Int32Array,
    rows: ArrayLike<number>,
    inFull = this.width <= TOO_FEW_TO_CHOOSE_BY,
  ): Float64Array {
    const asked = {
      heard: inFull ? ALL_PAIRS : NEAREST_PAIRS,
      rows: this.listed.slice(0, rows.length).write(rows),
      aside: this.aside.write(aside),
    };
    fill(this.opinions, 0);
    for (const member of members)
      addOpinions(this.opinions, this.shape, member, member.say, { ...asked, z: this.scales[member.scale] });
    return this.opinions.read();
  }
}
