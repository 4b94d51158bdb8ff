// One set of labels, in the words, tables and figure that the user gets.

import { type ClusteringScores, clusteringScores } from '../../cluster/scores/scores.js';
import { type ClusterTrait, traitsOf } from '../../cluster/traits.js';
import { Matrix } from '../../core/matrix.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { firmnessOf } from '../../graph/cut/walk.js';
import { type RowsLike, readRows } from '../../graph/space/rows.js';
import type { TextColumn } from '../../io/types.js';
import type { TableLike } from '../../io/write.js';
import { type MapFigure, mapFigure } from '../../plot/figures/map.js';
import { type AnySamples, besideLabels, rowNamesOf } from '../samples/samples.js';
import { percent } from '../words.js';

export interface Clusters {
  clusters: number;
  labels: Int32Array;
  /** The rows of each cluster, the firmest first. */
  members: number[][];
  /** Absent if a model was applied. */
  firmness?: Float64Array;
  traits: ClusterTrait[][];
  /** A line for each cluster. */
  lines: Record<string, string | number>[];
  /** Against the truth, and the same in a sentence. */
  scores?: ClusteringScores;
  summary: string[];
  /** For `writeMatrix`: each row's cluster beside its text. With places, also its firmness and where it lies. */
  table(places?: Matrix): TableLike;
  figure(places: Matrix): MapFigure;
}

interface Labelled {
  samples: AnySamples;
  /** The columns that counted. */
  table: RowsLike;
  clusters: number;
  labels: Int32Array;
  truth?: TextColumn;
  affinity?: Matrix | SparseMatrix;
}

const [EXAMPLES, TRAITS] = [3, 2];
/** A row is firm if a short walk from it more likely stays in its cluster than not. */
const FIRM = 0.5;
/** Pixels and the like go by their numbers, which tell a reader nothing. */
const MOST_UNNAMED = 50;

export function showClusters({ samples, table, clusters, labels, truth, affinity }: Labelled): Clusters {
  const firmness = affinity && firmnessOf(affinity, labels);
  const traits = traitsOf(readRows(table, samples.name), labels, clusters);
  const members = Array.from({ length: clusters }, (): number[] => []);
  for (const [i, label] of labels.entries()) members[label].push(i);
  if (firmness) for (const rows of members) rows.sort((a, b) => firmness[b] - firmness[a]);

  const tellsTraits = samples.columns !== undefined || samples.matrix.cols <= MOST_UNNAMED;
  const lines = members.map((rows, cluster) => ({
    cluster,
    samples: rows.length,
    ...(firmness && { 'in doubt': rows.filter((i) => firmness[i] < FIRM).length }),
    'such as': rows.slice(0, EXAMPLES).map(samples.rowName).join(', '),
    ...(tellsTraits && {
      'set apart by': traits[cluster]
        .slice(0, TRAITS)
        .map((trait) => describeTrait(trait, samples))
        .join('; '),
    }),
  }));
  const scores = truth && clusteringScores(truth.values, labels);
  return {
    ...{ clusters, labels, members, firmness, traits, lines, scores },
    summary: scores
      ? [
          `Against ${truth.name}: accuracy ${percent(scores.accuracy)}, NMI ${scores.nmi.toFixed(3)}, adjusted Rand ${scores.adjustedRand.toFixed(3)}.`,
        ]
      : [],
    table: (places) => {
      const along = (j: number): ArrayLike<number> => Float64Array.from(labels, (_, i) => places?.get(i, j) ?? 0);
      const columns = { cluster: labels, ...(places && { ...(firmness && { firmness }), x: along(0), y: along(1) }) };
      const values = Object.values(columns);
      const matrix = new Matrix(labels.length, values.length);
      for (const [j, column] of values.entries())
        for (let i = 0; i < labels.length; i++) matrix.data[i * values.length + j] = Math.round(column[i] * 1e4) / 1e4;
      return besideLabels(samples, matrix, Object.keys(columns));
    },
    figure: (places) => mapFigure(places, { groups: labels, rowNames: rowNamesOf(samples) }),
  };
}

/** Such as "mass 5,076 (others 3,711)" or "island Biscoe 100% (others 20%)". */
function describeTrait({ column, name, level, mean, others }: ClusterTrait, samples: AnySamples): string {
  const heading = level === undefined ? samples.columnName(column) : `${name} ${level}`;
  if (level !== undefined)
    return `${heading} ${Math.round(100 * mean)}% (others ${Math.abs(Math.round(100 * others))}%)`;
  // Enough digits to show the difference.
  const digits = Math.ceil(Math.log10(Math.max(Math.abs(mean), Math.abs(others)) / Math.abs(mean - others))) + 2;
  const format = { maximumSignificantDigits: Math.max(3, Math.min(digits, 15)) };
  return `${heading} ${mean.toLocaleString('en-US', format)} (others ${others.toLocaleString('en-US', format)})`;
}
