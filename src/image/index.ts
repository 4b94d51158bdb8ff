/** @module lowrank/image */

export { type ErrorCode, LowRankError } from '../core/errors.js';
export type { CallOptions, Convergence, Progress, StopReason } from '../core/iteration.js';
export { Matrix } from '../core/matrix.js';
export { type DenoiseOptions, denoise } from './denoise.js';
export type { ImageLike, PixelImage, SameKind } from './image.js';
export { type InpaintOptions, inpaint } from './inpaint/inpaint.js';
export type { Mask } from './mask.js';
export { estimateNoise, type NoiseEstimate } from './noise/estimate.js';
export type { Quality } from './quality.js';
export { type RemoveShadowsResult, removeShadows } from './remove-shadows.js';
export {
  type SeparateBackgroundOptions,
  type SeparateBackgroundResult,
  separateBackground,
} from './separate-background.js';
export type { SpliceDetector, SpliceEvaluation } from './splice/detector.js';
export type { SpliceExample } from './splice/example.js';
export type { SpliceScores } from './splice/scores.js';
export { type SpliceOptions, type TrainedSpliceDetector, trainSpliceDetector } from './splice/train.js';
export type { SeparatedFrame } from './video/foreground.js';
export { OnlineBackground } from './video/online-background.js';
export type { OnlineBackgroundOptions } from './video/scene-tracker.js';
