import { type CallOptions, callRules, solvedDirectly } from '../core/iteration.js';
import { asObject, checkMethod, checkValue, positive } from '../core/options.js';
import { METHODS, type RobustPcaOptions } from '../robust/robust-pca.js';
import { type ImageLike, type ImageSource, inspectImages, type SameKind } from './image.js';
import { fitStack, rastersOf, type StackFit } from './stack.js';
import { type SeparatedFrame, separated, thresholdFor } from './video/foreground.js';
import { markForeground } from './video/kernels.js';
import { FIRST_FRAMES, ONLINE_RULES, type OnlineBackgroundOptions, SceneTracker } from './video/scene-tracker.js';
import { fitClip } from './video/time-courses.js';

export type SeparateBackgroundOptions =
  | (RobustPcaOptions & {
      /** How far from the background a foreground pixel lies, in the units of the pixels. Default 8% of white. */
      threshold?: number;
    })
  | ({ method: 'online' } & OnlineBackgroundOptions & CallOptions);

export interface SeparateBackgroundResult<Image> extends StackFit {
  /** Each frame without what moves. It has every pixel, the missing ones included. */
  background: Image[];
  /** Each frame where its mask is set, and black elsewhere. */
  foreground: Image[];
  /** Grey images: 255 on the foreground, 0 elsewhere. */
  masks: { data: Uint8Array; width: number; height: number }[];
  /** The one that was used. */
  threshold: number;
}

export const BACKGROUND_METHODS = { ...METHODS, online: { rules: { memory: ONLINE_RULES.memory, ...callRules } } };

type Separation = StackFit & { threshold: number; frames: SeparatedFrame<unknown>[] };

/**
 * Splits the frames of a fixed camera into the background, which is of low rank, and what moves across it.
 *
 * @param frames - Images of one size: grey matrices, or pixels like `ImageData`. Pixels may be missing.
 * @param options - Those of `robustPca`, and `threshold`. `method: 'online'` is far faster, and takes
 *   those of `OnlineBackground`.
 * @throws If there are fewer than three frames, they differ in size, or `robustPca` refuses them or an option.
 * @example
 * const frames = Array.from({ length: 12 }, (_, t) =>
 *   Array.from({ length: 8 }, (_, i) => Array.from({ length: 36 }, (_, j) => (i < 3 && Math.floor(j / 3) === t ? 250 : 100))),
 * );
 * separateBackground(frames).masks[0].data[0]; // 255
 */
export function separateBackground<Image extends ImageLike>(
  frames: readonly Image[],
  options: SeparateBackgroundOptions = {},
): SeparateBackgroundResult<SameKind<Image>> {
  const { threshold, ...rest } = asObject(options, 'separateBackground') as SeparateBackgroundOptions;
  if (threshold !== undefined) checkValue(threshold, positive, 'threshold', 'separateBackground');
  const method = checkMethod(rest, BACKGROUND_METHODS, 'auto', 'separateBackground');
  const sources = inspectImages(frames, 'frames');
  const { frames: parts, ...fit } =
    method === 'online' ? inTurn(sources, options) : atOnce(sources, rest as RobustPcaOptions, threshold);
  return {
    background: parts.map((part) => part.background as SameKind<Image>),
    foreground: parts.map((part) => part.foreground as SameKind<Image>),
    masks: parts.map((part) => part.mask),
    ...fit,
  };
}

function atOnce(sources: ImageSource[], options: RobustPcaOptions, given?: number): Separation {
  const rasters = rastersOf(sources, 'frames');
  const { shared, ...fit } = fitClip(rasters, options) ?? fitStack(rasters, options);
  // A clip may fade in or out.
  const picks = [0, shared.length >> 1, shared.length - 1].map((t) => ({ ...rasters[t], data: shared[t] }));
  const threshold = given ?? thresholdFor(picks);
  const frames = rasters.map((raster, t) =>
    separated(sources[t], raster, shared[t], markForeground(raster, shared[t], threshold)),
  );
  return { frames, threshold, ...fit };
}

function inTurn(sources: ImageSource[], options: OnlineBackgroundOptions & CallOptions): Separation {
  const tracker = new SceneTracker(sources.slice(0, FIRST_FRAMES), 'frames', options);
  const frames = sources.map((source, t) => {
    const frame = tracker.push(source);
    options.onProgress?.({ stage: 'online', completed: t + 1, total: sources.length });
    return frame;
  });
  return { frames, threshold: tracker.threshold, ...onlineFit() };
}

/** The online method makes one pass, and has nothing to converge. */
export const onlineFit = (): StackFit => ({ rank: 1, method: 'online', ...solvedDirectly(), stopReason: 'schedule' });
