/** @module lowrank/plot */

export {
  plotAffinity,
  plotConvergence,
  plotLoadings,
  plotMap,
  plotOutliers,
  plotScores,
  plotSpectrum,
} from './charts.js';
export type { Chart, ChartOptions } from './draw.js';
export type { LoadingsOptions } from './figures/loadings.js';
export type { MapOptions } from './figures/map.js';
export type { OutliersOptions } from './figures/outliers.js';
export type { ScoresOptions } from './figures/scores.js';
