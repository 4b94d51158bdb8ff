// The table model's kernels. Their contracts are in assembly/tables.

import { packedSize } from '../linalg/dense/layout.js';
import { allocate, allocateIndices, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import { kernels } from '../wasm/engine.js';
import type { Indices, View } from '../wasm/view.js';
import type { Variables } from './columns/schema.js';

/** The variables as the kernels read them. */
export function shapeOf({ numbers, categories, shifting, levels }: Variables): Indices {
  const fields = [numbers.length, categories.length, shifting, ...categories.map((each) => each.firstLevel), levels];
  return allocateIndices(fields.length).write(fields);
}

/** Rows without holes, each in a group. */
export interface GroupedRows {
  shape: Indices;
  z: View;
  doubts: View;
  labels: Indices;
  weights: View;
}

export function allocateMoments(shape: Indices, groups: number): View {
  return allocate(groups, kernels().momentsSize(shape.address));
}

/** Adds the rows from `from` up to `to` to their groups' moments. Returns `moments`. */
export function addMoments(moments: View, rows: GroupedRows, from: number, to: number): View {
  const [z, doubts] = [rows.z.rowRange(from, to), rows.doubts.rowRange(from, to)];
  packedSize(z, doubts);
  // biome-ignore format: rows, groups, output
  kernels().addMoments(
    rows.shape.address, z.rows, z.address, doubts.address,
    rows.labels.slice(from, to).address, rows.weights.slice(from, to).address,
    moments.address,
  );
  return moments;
}

/** What a mixture's components have in common. */
export interface Pooled {
  shifts: View;
  covariance: View;
}

function fitScratch(shape: Indices): number {
  return allocateVector(kernels().fitScratch(shape.address)).address;
}

export function poolMoments(
  { shifts, covariance }: Pooled,
  shape: Indices,
  moments: View,
  ridge: number,
  floor: number,
): void {
  scoped(() => {
    const scratch = fitScratch(shape);
    kernels().poolMoments(
      shape.address,
      moments.rows,
      moments.address,
      ridge,
      floor,
      shifts.address,
      covariance.address,
      scratch,
    );
  });
}

/** Lowers the weights of the rows that lie beyond `reach`. The pooled covariance is overwritten. */
export function tameRows(
  { shape, z, labels, weights }: GroupedRows,
  moments: View,
  pooled: Pooled,
  reach: number,
): void {
  scoped(() => {
    const [means, scratch] = [allocate(moments.rows, pooled.covariance.rows), fitScratch(shape)];
    // biome-ignore format: rows, model, output
    kernels().tameRows(
      shape.address, z.rows, z.address, labels.address,
      moments.rows, moments.address, pooled.shifts.address, pooled.covariance.address, reach,
      weights.address, means.address, scratch,
    );
  });
}

export function fitComponents(
  components: View,
  shape: Indices,
  moments: View,
  { shifts, covariance }: Pooled,
  { pull, priors }: { pull: number; priors: View },
): void {
  scoped(() => {
    const scratch = fitScratch(shape);
    // biome-ignore format: input, settings, output
    kernels().fitComponents(
      shape.address, moments.rows, moments.address, shifts.address, covariance.address,
      pull, priors.address,
      components.address, scratch,
    );
  });
}

export function allocatePairs(shape: Indices, components: number): View {
  return allocateVector(kernels().pairsSize(shape.address, components));
}

/** `pairs` ← the components, laid out for judging. Returns `pairs`. */
export function arrangePairs(pairs: View, shape: Indices, components: View, shifts: View): View {
  scoped(() => {
    const scratch = fitScratch(shape);
    kernels().arrangePairs(shape.address, components.rows, components.address, shifts.address, pairs.address, scratch);
  });
  return pairs;
}

/** A member that is ready to judge: a mixture of `size` components in pairs, or factors of that rank. */
export interface Seated {
  kind: 'mixture' | 'factors';
  size: number;
  parameters: View;
}

/** Adds a member's opinion of the listed rows, weighted by `say`. */
export function addOpinions(
  opinions: View,
  shape: Indices,
  { kind, size, parameters }: Seated,
  say: Float64Array,
  { rows, z, aside, heard }: { heard: number; rows: Indices; z: View; aside: Indices },
): void {
  scoped(() => {
    const all = kernels();
    const room = kind === 'mixture' ? all.opinionScratch : all.factorScratch;
    const [weights, scratch] = [vectorOf(say), allocateVector(room(shape.address, size))];
    const model = [shape.address, size, parameters.address, weights.address] as const;
    const rest = [rows.length, rows.address, z.address, aside.address, opinions.address, scratch.address] as const;
    if (kind === 'mixture') all.addMixtureOpinions(...model, heard, ...rest);
    else all.addFactorOpinions(...model, ...rest);
  });
}
