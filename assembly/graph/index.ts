export * from './affinity';
export * from './layout';
export * from './nearest';
export * from './walk';
