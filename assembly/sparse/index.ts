export * from './completion';
export * from './lasso';
export * from './multiply';
export { packedAppend, packedRemove, packedSolve } from './packed-cholesky';
export * from './scan';
