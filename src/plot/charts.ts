import { LowRankError } from '../core/errors.js';
import type { Progress } from '../core/iteration.js';
import { checkOptions, count, positive, type Rules } from '../core/options.js';
import { type Chart, type ChartOptions, draw, type Figure } from './draw.js';
import { affinityFigure, type Clustered } from './figures/affinity.js';
import { convergenceFigure } from './figures/convergence.js';
import { type Loaded, type LoadingsOptions, loadingsFigure } from './figures/loadings.js';
import { type MapOptions, type Mapped, mapFigure } from './figures/map.js';
import { type OutliersOptions, type Outlying, outliersFigure } from './figures/outliers.js';
import { type Scored, type ScoresOptions, scoresFigure } from './figures/scores.js';
import { has, indicesRule, labelsRule } from './figures/shared.js';
import { type Spectral, spectrumFigure } from './figures/spectrum.js';

const chartRules: Rules<ChartOptions> = {
  width: positive,
  height: positive,
  document: { expected: 'a document', accepts: (x) => has(x, 'createElementNS') },
};

/**
 * The rows as points along two components, coloured by group.
 *
 * @param result - Of `pca` or `contrastivePca`, or a matrix of scores.
 */
export function plotScores(result: Scored, options: ScoresOptions & ChartOptions = {}): Chart {
  checkOptions(
    options,
    { groups: labelsRule, rowNames: labelsRule, components: indicesRule, ...chartRules },
    'plotScores',
  );
  return chart(scoresFigure(result, options), options);
}

/**
 * The rows as points on a map, coloured by group, with each group's name on it.
 *
 * @param result - Of `embed`, or a matrix of places.
 */
export function plotMap(result: Mapped, options: MapOptions & ChartOptions = {}): Chart {
  checkOptions(options, { groups: labelsRule, rowNames: labelsRule, ...chartRules }, 'plotMap');
  return chart(mapFigure(result, options), options);
}

/**
 * The leading variances, singular values or eigenvalues.
 *
 * @param result - Of `pca`, `contrastivePca`, `robustPca`, `subspaceClustering` or `svd`, or the values themselves.
 */
export function plotSpectrum(result: Spectral, options: ChartOptions = {}): Chart {
  checkOptions(options, chartRules, 'plotSpectrum');
  return chart(spectrumFigure(result), options);
}

/**
 * The columns that weigh most in the components, as bars.
 *
 * @param result - Of `pca`, `contrastivePca` or `robustPca`, or a matrix with a component in each row.
 */
export function plotLoadings(result: Loaded, options: LoadingsOptions & ChartOptions = {}): Chart {
  checkOptions(options, { columns: labelsRule, components: indicesRule, top: count, ...chartRules }, 'plotLoadings');
  return chart(loadingsFigure(result, options), options);
}

/**
 * A heat map of the outlying cells, with the rows across and the columns down.
 *
 * @param result - Of `findOutliers` or `robustPca`.
 */
export function plotOutliers(result: Outlying, options: OutliersOptions & ChartOptions = {}): Chart {
  checkOptions(options, { columns: labelsRule, rowNames: labelsRule, ...chartRules }, 'plotOutliers');
  return chart(outliersFigure(result, options), options);
}

/**
 * The affinity with the samples ordered by cluster. Good clusters show as blocks on the diagonal, with little between.
 *
 * @param result - Of `subspaceClustering`, or any `{ affinity, labels }`.
 */
export function plotAffinity(result: Clustered, options: ChartOptions = {}): Chart {
  checkOptions(options, chartRules, 'plotAffinity');
  return chart(affinityFigure(result), options);
}

/**
 * The residual at each iteration, on a logarithmic axis.
 *
 * @param history - Everything that `onProgress` was given during a call.
 */
export function plotConvergence(history: readonly Progress[], options: ChartOptions = {}): Chart {
  checkOptions(options, chartRules, 'plotConvergence');
  return chart(convergenceFigure(history), options);
}

function chart(figure: Figure, options: ChartOptions): Chart {
  if (options.document ?? globalThis.document) return draw(figure, options);
  throw new LowRankError(
    'INVALID_OPTION',
    'A chart needs a document, and there is none outside a page. Pass one, such as that of jsdom, as document.',
  );
}
