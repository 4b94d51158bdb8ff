// The space in which rows are neighbours. A table is compared by distance, once its columns are on one scale. Pictures
// and other wide rows are compared by angle, in their leading components.

import type { CallOptions } from '../../core/iteration.js';
import type { Notice } from '../../core/notices.js';
import { Random } from '../../core/random.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { countNonFinite } from '../../linalg/dense/reduce.js';
import { shiftRows } from '../../linalg/dense/rows.js';
import { fromMatrix, load, loadWithMissing } from '../../linalg/dense/transfer.js';
import { multiplySparse } from '../../linalg/sparse/operand.js';
import { allocate, requireRoom, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { indicesBelow } from '../graph.js';
import { denseProjection, loadUnitRows, type Projection, sparseProjection } from './axes.js';
import { bandHeight, type Filler, fillFrom, findHoles, fitFiller } from './holes.js';
import type { Rows, Schema } from './rows.js';
import {
  applyScaling,
  commonScaling,
  isWide,
  profileColumns,
  type Scaling,
  softenSteps,
  standardScaling,
  steppedColumns,
  unitsDiffer,
  WIDE,
} from './scaling.js';

/** How rows are read. Without a filler, holes are refused. */
export interface Reading {
  schema: Schema;
  filler?: Filler;
}

export interface Space extends Reading {
  /** Absent for wide sparse rows, such as counts of words, which are scaled to length 1 instead. */
  scaling?: Scaling;
  projection?: Projection;
  /** Whether the points are then scaled to length 1. */
  byAngle: boolean;
}

export interface ScaleOption {
  /** Whether to standardise each column (`'feature'`) or not (`'none'`). By default, if their units seem to differ. */
  scale?: 'none' | 'feature';
}

export const scaleRule = ['none', 'feature'] as const;

/** The columns as they are; standardised, with levels softened; or with levels at their full weight. */
export type Measure = 'as given' | 'standardized' | 'levels';

/** What a look at the rows has shown. */
export interface Survey extends Reading {
  wide: boolean;
  /** Whether the columns seem to be in different units. */
  unlike: boolean;
  /** Whether some columns hold levels, or few values. */
  stepped: boolean;
  /** The distance between the values of each column that has few, and 0 for the others. */
  steps: number[];
  /** About holes. */
  notices: Notice[];
  spaceFor(measure: Measure): Space;
}

/** A space is fitted on this many rows at most, and cells, unless that leaves too few rows. */
const FITTED = { rows: 20_000, cells: 8e6, leastRows: 1000 };

/** Doubles for each row's links. They lie outside Wasm memory, but no runtime has more room there. */
const ROOM_EACH = 20;

/** The survey holds a view, and so lasts as long as the caller's scope. */
export function surveyRows(rows: Rows, options: CallOptions): Survey {
  const { schema, sparse } = rows;
  const [wide, random] = [isWide(schema), new Random(options.seed)];
  const size = Math.max(FITTED.leastRows, Math.min(FITTED.rows, Math.floor(FITTED.cells / rows.cols)));
  requireRoom(rows.rows * ROOM_EACH + rows.cols * (sparse ? 4 * WIDE : 3 * Math.min(size, rows.rows)));
  const notices = findHoles(rows);
  if (sparse && wide) {
    const picks = random.sample(rows.rows, FITTED.rows);
    const spaceFor = (): Space => ({
      schema,
      byAngle: true,
      projection: scoped(() => sparseProjection(loadUnitRows(sparse, picks), options)),
    });
    return { schema, wide, unlike: false, stepped: false, steps: [], notices, spaceFor };
  }

  const X = loadWithMissing(rows, random.sample(rows.rows, size));
  const profiles = profileColumns(X);
  const [common, standard] = [commonScaling(profiles), standardScaling(profiles, schema)];
  const unlike = unitsDiffer(profiles, schema);
  const stepped = wide ? [] : steppedColumns(profiles, schema);
  // The next rows of a table are likely to have holes, even if these have none.
  const fills = notices.length > 0 || (!wide && schema.columns !== undefined);
  const means = Float64Array.from(profiles, ({ mean }) => mean);
  const filler = fills ? fitFiller(X, unlike ? standard : common, means, options.seed) : undefined;
  if (filler) fillFrom(filler, X);

  const spaceFor = (measure: Measure): Space => {
    let scaling = measure === 'as given' ? common : standard;
    if (measure === 'standardized' && stepped.length > 0) scaling = softenSteps(scaling, X, stepped, schema);
    const projection = wide ? scoped(() => denseProjection(applyScaling(clone(X), scaling), options)) : undefined;
    return { schema, filler, scaling, projection, byAngle: wide };
  };
  const steps = profiles.map(({ step }) => step);
  return { schema, filler, wide, unlike, stepped: stepped.length > 0, steps, notices, spaceFor };
}

export function usualMeasure({ unlike }: Survey, { scale }: ScaleOption): Measure {
  return (scale ? scale === 'feature' : unlike) ? 'standardized' : 'as given';
}

/** Some rows, or all, in the caller's units and scope, with their holes filled. */
export function loadFilled(rows: Rows, filler?: Filler, picks?: Int32Array): View {
  const X = loadWithMissing(rows, picks);
  if (filler) return fillFrom(filler, X);
  // `load` names the first hole.
  return countNonFinite(X) > 0 ? load(rows) : X;
}

/** Where some rows lie in a space, packed and in the caller's scope. */
export function pointsOf(space: Space, rows: Rows, picks: Int32Array = indicesBelow(rows.rows)): View {
  const { filler, scaling, projection } = space;
  const points = allocate(picks.length, projection?.axes.cols ?? rows.cols);
  return scoped(() => {
    const axes = projection && fromMatrix(projection.axes);
    const sparse = !scaling && rows.sparse;
    const height = bandHeight(sparse ? 1 : rows.cols);
    for (let top = 0; top < picks.length; top += height) {
      scoped(() => {
        const band = picks.subarray(top, top + height);
        const out = points.rowRange(top, top + band.length);
        if (sparse && axes) return multiplySparse(out, loadUnitRows(sparse, band), axes);
        const X = loadFilled(rows, filler, band);
        const Z = scaling ? applyScaling(X, scaling) : toUnitRows(X);
        return axes ? multiply(out, Z, axes) : copy(out, Z);
      });
    }
    if (projection) shiftRows(points.T, -1, vectorOf(projection.centre));
    return space.byAngle ? toUnitRows(points) : points;
  });
}
