export * from './completion';
export * from './gram';
export * from './lasso';
export * from './multiply';
export { packedAppend, packedRemove, packedSolve } from './packed-cholesky';
export * from './rows';
export * from './scan';
