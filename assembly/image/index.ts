export * from './background';
export * from './filters';
export * from './laplacian';
export { matchPatch, prepareMatching } from './match';
export * from './patches';
export * from './shrink';
