export * from './background';
export * from './laplacian';
export { matchPatch, prepareMatching } from './match';
export * from './patches';
export * from './shrink';
