// `auto` asks what kind of data it has. Samples in exact subspaces are read off. Otherwise a graph of neighbours, under
// the best of a few measures of distance, competes with the graphs of the papers. The choice is made on some of the
// rows, and the winner then gets them all.

import type { Rules } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { relativeEigengap } from '../../graph/cut/spectral.js';
import { cutTree } from '../../graph/cut/tree.js';
import { pickRows, type Rows } from '../../graph/space/rows.js';
import {
  loadFilled,
  type Measure,
  type ScaleOption,
  type Space,
  type Survey,
  scaleRule,
  surveyRows,
  usualMeasure,
} from '../../graph/space/space.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import { s3comp } from '../greedy/s3comp.js';
import { checkRoom, type Grouping, groupBy } from '../grouping.js';
import { type ClusterMethod, type ClusterOptions, clusterRules } from '../method.js';
import { cutByMeans, cutNeighbors, linkNeighbors, type NeighborGraph } from './by-neighbors.js';
import { bySubspaces, MOST_SAMPLES } from './by-subspaces.js';
import { selfExpressiveGap } from './candidates.js';
import { estimateCount, withEstimate } from './estimate.js';
import { countExactSubspaces } from './exact-subspaces.js';
import { type Judge, judgeOf } from './likelihood.js';

export interface AutoClusterOptions extends ClusterOptions, ScaleOption {
  method?: 'auto';
}

/** k-means on the rows as `auto` reads them: standardised if need be, with their categories, and with holes filled. */
export interface MeansClusterOptions extends Omit<ClusterOptions, 'extraVectors' | 'cut'>, ScaleOption {
  method: 'k-means';
}

/** A method that reads the rows for itself. */
export interface RowsMethod<Options> {
  readonly rules: Rules<Omit<Options, 'method'>>;
  group(rows: Rows, options: Options): Grouping;
}

/** What the steps share. */
interface Case {
  rows: Rows;
  /** The rows that choices are made on. It may be `rows` itself. */
  trial: Rows;
  survey: Survey;
  k: number;
  options: AutoClusterOptions;
  /** For a table. */
  judge?: Judge;
}

interface Entrant {
  measure: Measure;
  graph: NeighborGraph;
  gap: number;
}

/** A trial has this many rows, or this many to a cluster. Fewer would not span a subspace of faces. */
const TRIAL = { rows: 1000, each: 40 };
/** No graph of a cloud or a chain of points was seen with a wider gap: 7 is that of an even chain cut in two. */
const CLEAR = 15;
/** Unstandardised columns in different units make a chain along the largest, so their gap must be this much wider. */
const DESPITE_UNITS = 3;
/** Between neighbours and subspaces in wide data, the challenger needs this lead: equal gaps differ by as much. */
const LEAD = 1.3;
/** A table's cut by subspaces is heard if its gap is this share of the neighbours'. Wedges of a ring have far less. */
const HEARD = 0.5;
/** In log-likelihood a row: what levels must add to overrule clusters that the numbers bear out. Sex adds 0.15 to penguins. */
const LEVELS_LEAD = 0.3;
/** The most columns of a sparse matrix that are spelt out to look for subspaces. */
const MOST_SPELT_OUT = 4096;

export const auto: RowsMethod<AutoClusterOptions> = {
  rules: { ...clusterRules, scale: scaleRule },
  group: (rows, options) =>
    withCount(rows, options, (survey, k) => {
      const trial = trialRows(rows, survey, k, options.seed);
      return choose({ rows, trial, survey, k, options, judge: survey.wide ? undefined : judgeOf(survey) });
    }),
};

const { extraVectors: _, cut: __, ...meansRules } = auto.rules;

export const byMeans: RowsMethod<MeansClusterOptions> = {
  rules: meansRules,
  group: (rows, options) =>
    withCount(rows, options, (survey, k) => {
      const measure = usualMeasure(survey, options);
      const space = { ...survey.spaceFor(measure), byAngle: survey.wide && rows.sparse !== undefined };
      const found = cutByMeans(linkNeighbors(space, rows, k, options), k, options);
      return { ...found, details: { standardized: measure !== 'as given' } };
    }),
};

function withCount(
  rows: Rows,
  options: Omit<AutoClusterOptions, 'method'>,
  group: (survey: Survey, k: number) => Grouping,
): Grouping {
  const { clusters } = options;
  // The graph is embedded in as many dimensions as there are clusters, and has up to 40 nodes for each.
  if (clusters !== 'estimate') requireRoom(Math.min(rows.rows, TRIAL.each * clusters) * clusters);
  const survey = surveyRows(rows, options);
  const counts =
    clusters === 'estimate' ? estimateCount(rows, survey, mayBeSubspaces(rows, survey, options), options) : [];
  const found = group(survey, clusters === 'estimate' ? counts[0].clusters : clusters);
  const told = { ...found, notices: [...survey.notices, ...found.notices] };
  return clusters === 'estimate' ? withEstimate(told, counts) : told;
}

function choose(given: Case): Grouping {
  const { rows, trial, survey, k, options, judge } = given;
  const open = mayBeSubspaces(rows, survey, options);
  if (open && !survey.stepped && countExactSubspaces(trial, survey, k, options.seed) === k)
    return subspaces(given, rows);

  const { measure, graph, gap, cut } = bestNeighbors(given);
  const finish = (rivals: Record<string, number> = {}): Grouping => {
    const found =
      trial === rows ? cut() : cutNeighbors(linkNeighbors(graph.space, rows, k, options), k, options, judge);
    const details = {
      ...found.details,
      eigengaps: { ...rivals, neighbors: gap },
      standardized: measure !== 'as given',
    };
    return { ...found, details };
  };
  if (!open || survey.stepped || gap >= CLEAR || k === 1 || graph.nodes.length <= k) return finish();
  if (k * TRIAL.each > MOST_SAMPLES && rows.rows > MOST_SAMPLES) return survey.wide ? manySubspaces(given) : finish();

  if (survey.wide && rows.rows > MOST_SAMPLES) {
    // More rows bring neighbours nearer, and do little for a subspace.
    const rival = scoped(() => selfExpressiveGap(toUnitRows(loadFilled(trial, survey.filler)), k, options));
    return rival > LEAD * gap ? subspaces(given, rows) : finish({ subspaces: rival });
  }
  const rival = subspaces(given, trial);
  const gaps = rival.details.eigengaps as Record<string, number> | undefined;
  const rivalGap = Math.max(0, ...Object.values(gaps ?? {}));
  const wins = judge
    ? rivalGap > HEARD * gap && judge(trial, rival.labels) > judge(trial, cut().labels)
    : LEAD * rivalGap > gap;
  if (!wins) return finish(gaps);
  return trial === rows ? rival : subspaces(given, rows);
}

/** Rows of mixed units or categories have no subspaces worth the name, unless they are few enough columns to judge. */
function mayBeSubspaces(rows: Rows, { wide, unlike }: Survey, { scale }: ScaleOption): boolean {
  const spelt = !rows.sparse || rows.cols <= MOST_SPELT_OUT;
  return (
    spelt && scale !== 'feature' && rows.schema.levels.length === 0 && rows.cols > 1 && !(wide && unlike && !scale)
  );
}

function trialRows(rows: Rows, { wide }: Survey, k: number, seed?: number): Rows {
  const size = wide && rows.rows <= MOST_SAMPLES ? rows.rows : Math.max(TRIAL.rows, TRIAL.each * k);
  return size >= rows.rows ? rows : pickRows(rows, new Random(seed).sample(rows.rows, size));
}

/** The graph of neighbours under the measure that suits the trial rows, and its cut, which is made once if asked for. */
function bestNeighbors({ trial, survey, k, options, judge }: Case): Entrant & { cut(): Grouping } {
  const enter = (measure: Measure, space: Space = survey.spaceFor(measure)): Entrant & { cut(): Grouping } => {
    const graph = linkNeighbors(space, trial, k, options);
    let found: Grouping | undefined;
    const cut = (): Grouping => {
      found ??= cutNeighbors(graph, k, options, judge);
      return found;
    };
    return { measure, graph, gap: relativeEigengap(graph.W, k, options.seed).gap, cut };
  };
  const { wide, unlike, stepped } = survey;
  const usual = enter(wide || options.scale ? usualMeasure(survey, options) : 'standardized');
  if (wide) {
    // Blobs along one ray from the middle have the same angle.
    const rival = enter(usual.measure, { ...usual.graph.space, byAngle: false });
    return rival.gap >= CLEAR && rival.gap > usual.gap ? rival : usual;
  }
  if (usual.measure === 'as given') return usual;
  if (stepped && judge) {
    const rival = enter('levels');
    const { labels, tree, clusters } = usual.cut();
    const [softened, lead] = [judge(trial, labels), judge(trial, rival.cut().labels)];
    // Parting penguins by sex is likelier than by species. So the numbers keep their say if they have that many clusters.
    const borneOut = clusters > 1 && softened > judge(trial, cutTree(tree, clusters - 1));
    return lead > softened + (borneOut ? LEVELS_LEAD : 0) ? rival : usual;
  }
  if (options.scale) return usual;
  // Clusters far apart along one column are what makes it look like another unit.
  const rival = enter('as given');
  return rival.gap > (unlike ? Math.max(DESPITE_UNITS * usual.gap, CLEAR / 2) : usual.gap) ? rival : usual;
}

function subspaces(
  { survey, k, options }: Case,
  rows: Rows,
  method: ClusterMethod<ClusterOptions> = bySubspaces,
): Grouping {
  const settings = { ...options, clusters: k };
  checkRoom(rows, 'auto', method.memory(rows.rows, rows.cols, settings));
  const found = scoped(() => groupBy(method, loadFilled(rows, survey.filler), settings));
  const { filler, schema } = survey;
  return { ...found, kept: { ...found.kept, reading: filler && { schema, filler } } };
}

/** A sample would leave too few rows to a cluster, so S3COMP runs on them all. */
function manySubspaces(given: Case): Grouping {
  const found = subspaces(given, given.rows, s3comp as ClusterMethod<ClusterOptions>);
  return {
    ...found,
    details: { graph: 's3comp', eigengaps: {}, samples: given.rows.rows, mixture: false, standardized: false },
  };
}
