export * from './convert';
export * from './gemm';
export * from './multiples';
export * from './thin';
export { singleTiles, wholeTiles } from './tile';
