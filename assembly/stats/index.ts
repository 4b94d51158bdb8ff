export * from './k-means';
export * from './random';
export * from './select';
export * from './standardize';
