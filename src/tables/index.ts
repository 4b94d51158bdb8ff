export { fillHoles, findOutliers, fitTable } from './functions.js';
export type * from './results.js';
