/** @module lowrank/io */

export type { DeepImage, RgbaImage } from './image/pixels.js';
export { type ReadImageOptions, readImage } from './image/read-image.js';
export { type WriteImageOptions, writeImage } from './image/write-image.js';
export { readMatrix } from './read.js';
export type { Format, ReadOptions, Table, TextColumn } from './types.js';
export { type TableLike, type WriteOptions, writeMatrix } from './write.js';
