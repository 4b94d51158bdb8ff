import { checkOptions } from '../../core/options.js';
import { type ImageLike, inspectImage, inspectImages, type SameKind } from '../image.js';
import type { SeparatedFrame } from './foreground.js';
import { ONLINE_RULES, type OnlineBackgroundOptions, SceneTracker } from './scene-tracker.js';

/**
 * Splits the frames of a fixed camera as they arrive, in constant memory. It follows the light, takes in what has come
 * to stay, and starts again within ten frames when the scene changes at once.
 *
 * @example
 * const frame = (t) => Array.from({ length: 8 }, (_, i) => Array.from({ length: 36 }, (_, j) => (i < 3 && Math.floor(j / 3) === t ? 250 : 100)));
 * const video = new OnlineBackground([frame(1), frame(2), frame(3)]);
 * video.push(frame(0)).mask.data[0]; // 255
 */
export class OnlineBackground {
  readonly #tracker: SceneTracker;

  /**
   * @param firstFrames - Their median is the first background, so each pixel must be clear in most of them. 50 work
   *   well. They are not split: push them too for that.
   * @throws If there are fewer than three, they differ in size, or an option is unknown or out of range.
   */
  constructor(firstFrames: readonly ImageLike[], options: OnlineBackgroundOptions = {}) {
    checkOptions(options, ONLINE_RULES, 'OnlineBackground');
    this.#tracker = new SceneTracker(inspectImages(firstFrames, 'firstFrames'), 'firstFrames', { ...options });
  }

  /** The one in use. */
  get threshold(): number {
    return this.#tracker.threshold;
  }

  /** How many times the scene has changed at once, and was learnt anew. */
  get changes(): number {
    return this.#tracker.changes;
  }

  /**
   * Splits a frame, and then learns from it. Pixels may be missing.
   *
   * @throws If it is not like the first frames, or a sample is infinite. The state is then as it was.
   */
  push<Image extends ImageLike>(frame: Image): SeparatedFrame<SameKind<Image>> {
    return this.#tracker.push(inspectImage(frame, 'frame')) as SeparatedFrame<SameKind<Image>>;
  }
}
