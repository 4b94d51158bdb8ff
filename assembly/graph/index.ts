export * from './affinity';
export * from './nearest';
