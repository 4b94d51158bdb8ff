export * from './mixture';
export * from './online';
export * from './prune';
export * from './pursuit';
export { roundToSingles, screenWidth, searchScratch } from './search';
export * from './ssc';
