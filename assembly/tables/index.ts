export * from './factors';
export * from './fit';
export { addMoments, momentsSize } from './moments';
export * from './opinion';
export { arrangePairs, pairsSize } from './pairs';
