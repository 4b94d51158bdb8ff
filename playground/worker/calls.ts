// What the page may ask of its thread. Each takes a request and a listener for progress, and gives plain data.

export * from './clusters.js';
export * from './contrast.js';
export { denoisePart, denoiseWhole, maskFile, mend, mendedFile, showPicture } from './pictures.js';
export * from './recommend.js';
export * from './tables.js';
export * from './video.js';
export * from './watch.js';

export function start(_request: undefined): void {}
