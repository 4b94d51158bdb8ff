// A block of rows, set out on both scales for the members to give their opinions of.

import { fill } from '../../linalg/dense/entrywise.js';
import { allocate, allocateIndices } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { addOpinions, type Seated, shapeOf } from '../kernels.js';
import type { Voice } from './member.js';
import type { Reading } from './reading.js';

/** A row is conditioned on its nearest pairs of components only. Hearing all fills 1% better, in twice the time. */
const [NEAREST_PAIRS, ALL_PAIRS] = [6, 1000];
const TOO_FEW_TO_CHOOSE_BY = 4;

export class Hearing {
  readonly rows: number;
  readonly width: number;
  /** The length of one row's opinion: the numbers' densities, centres and deviations, the levels' shares, the misfit. */
  readonly opinionSize: number;
  /** As in a `Reading`. */
  readonly wrong: Float64Array;
  readonly slopes: Float64Array;
  readonly alone: Float64Array;
  private readonly shape: Indices;
  private readonly scales: View[];
  private readonly aside: Indices;
  private readonly listed: Indices;
  private readonly opinions: View;

  constructor(variables: Variables, { plain, bent, wrong, slopes, alone }: Reading) {
    const [d, width] = [variables.numbers.length, widthOf(variables)];
    const [rows, size] = [wrong.length / width, width + d];
    [this.rows, this.width, this.wrong, this.slopes, this.alone] = [rows, width, wrong, slopes, alone];
    this.opinionSize = 3 * d + variables.levels + 1;
    this.shape = shapeOf(variables);
    this.scales = [plain, bent].map((z) => allocate(rows, size).write(z));
    this.aside = allocateIndices(wrong.length);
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
