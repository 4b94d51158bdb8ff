// The job of contrastive PCA: sets in, from `openSets`; the target's components, and its scores beside its text, out.
// The sets are opened apart, so that another alpha costs no second reading or filling.

import { LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { plural } from '../io/failure.js';
import type { TextColumn } from '../io/types.js';
import type { ContrastiveModel, ContrastivePcaOptions, ContrastivePcaResult } from '../reduce/index.js';
import type { EngineOf } from './engine.js';
import { inFile } from './samples/open.js';
import {
  deviationsOf,
  findNoise,
  groupsOf,
  heaviestColumns,
  type Projection,
  type ProjectionTables,
  tablesOf,
  warningsOfNoise,
} from './samples/projection.js';
import { type AnySamples, transpose, warningsOfLookalikes, withNames } from './samples/samples.js';
import type { Sets } from './samples/sets.js';
import { warningsOf } from './samples/warnings.js';

export interface Contrasting {
  engine: EngineOf<'contrastivePca' | 'contrastiveViews'>;
  options?: ContrastivePcaOptions;
  /** Run `cpca` at so many alphas, chosen to differ. */
  views?: number;
  /** The column to colour by. */
  group?: string;
  /** With one, nothing is fitted. */
  model?: ContrastiveModel;
}

export type View = ContrastiveModel & Projection;

export interface Contrasted {
  groups?: TextColumn;
  /** One, unless `views` asked for more. */
  views: View[];
  /** With the components of all the views. */
  tables: ProjectionTables;
  /** A line for each component. */
  components: { component: string; value: number; 'heaviest columns': string }[];
  /** What was read, and what was found. */
  summary: string[];
  warnings: string[];
}

export async function contrastSets(sets: Sets, contrasting: Contrasting): Promise<Contrasted> {
  const { target } = sets;
  const { model, group } = contrasting;
  const groups = groupsOf(target, group);
  const fits = model ? [] : await findViews(sets, contrasting);
  const views: View[] = model
    ? [{ ...model, scores: inFile(target.name, () => model.transform(target.matrix)) }]
    : fits.map((view) => ({ ...view, noise: findNoise(target.matrix, view, deviationsOf(view.scores)) }));

  const components = views.flatMap((view) =>
    Array.from(view.values, (value, k) => ({
      component: `cPC${k + 1}${contrasting.views ? ` at ${alphaOf(view)}` : ''}`,
      value,
      'heaviest columns': heaviestColumns(target, view, k),
    })),
  );
  const names = components.map(({ component }) => component);
  const noise = views.flatMap((view) => view.noise ?? []);
  return {
    groups,
    views,
    tables: tablesOf(target, joined(views), names),
    components,
    summary: [
      ...sets.summary,
      `${model ? 'Applied' : 'Found'} ${plural(names.length, 'component')} (${views[0].method}).`,
    ],
    warnings: [
      ...sets.warnings,
      ...warningsOfLookalikes(group ? groups?.values : []),
      ...fits.flatMap(({ notices }) => warningsOf(notices, target)),
      ...warningsOfNoise(names.filter((_, k) => noise[k])),
    ],
  };
}

export const alphaOf = ({ multipliers }: View): string => `alpha ${Number(multipliers[0].toPrecision(3))}`;

async function findViews(sets: Sets, { engine, options = {}, views }: Contrasting): Promise<ContrastivePcaResult[]> {
  checkShapes(sets);
  const target = withNames(sets.target);
  const backgrounds = sets.backgrounds.map(({ matrix }) => matrix);
  if (views === undefined)
    return [await engine.contrastivePca(target, backgrounds.length > 1 ? backgrounds : backgrounds[0], options)];
  if (backgrounds.length > 1) throw new LowRankError('INVALID_OPTION', 'For the views option, give one background.');
  const { rank, scale, seed } = options;
  return engine.contrastiveViews(target, backgrounds[0], { rank, scale, seed, views });
}

/** The library would say the same of its arguments, and not of the files. */
function checkShapes({ target, backgrounds }: Sets): void {
  const refuse = ({ name }: AnySamples, message: string): never => {
    throw new LowRankError('INVALID_SHAPE', `${name}: ${message}`);
  };
  if (backgrounds.length === 0) refuse(target, 'There is no background to set it against.');
  for (const set of [target, ...backgrounds]) {
    const { rows, cols } = set.matrix;
    if (cols !== target.matrix.cols)
      refuse(set, `It has ${plural(cols, 'numeric column')}, but ${target.name} has ${target.matrix.cols}.`);
    if (rows < 2)
      refuse(set, `The ${set === target ? 'target' : 'background'} has ${plural(rows, 'row')}, and needs at least 2.`);
  }
}

/** The components of all the views, as if they were one result. */
function joined(views: readonly View[]): Projection {
  const stacked = (parts: Matrix[]): Matrix =>
    Matrix.from(parts.flatMap((part) => Array.from({ length: part.rows }, (_, k) => part.row(k))));
  return {
    components: stacked(views.map(({ components }) => components)),
    scores: transpose(stacked(views.map(({ scores }) => transpose(scores)))),
  };
}
