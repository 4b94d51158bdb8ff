export type { ContrastOptions } from './contrast.js';
export type { ContrastiveModel } from './contrastive-model.js';
export { type ContrastivePcaOptions, type ContrastivePcaResult, contrastivePca } from './contrastive-pca.js';
export { type PcaOptions, type PcaResult, pca } from './pca.js';
export type { PcaModel } from './pca-model.js';
export { type ContrastiveViewsOptions, contrastiveViews } from './views.js';
