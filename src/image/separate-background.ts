import { Matrix } from '../core/matrix.js';
import { asObject, checkValue, positive } from '../core/options.js';
import { fromMatrix } from '../linalg/dense/transfer.js';
import type { RobustPcaOptions } from '../robust/robust-pca.js';
import { scoped } from '../wasm/arena.js';
import { findForeground } from './foreground.js';
import { type ImageLike, type ImageSource, inspectImages, type SameKind } from './image.js';
import { channelsOf, fitStack, type StackFit, stackImages } from './stack.js';
import { whiteLevel } from './white-level.js';

export type SeparateBackgroundOptions = RobustPcaOptions & {
  /** How far from the background a foreground pixel lies, in the units of the pixels. Default 8% of white. */
  threshold?: number;
};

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

const THRESHOLD_SHARE = 0.08;

/**
 * Splits the frames of a fixed camera into the background, which is of low rank, and what moves across it.
 *
 * @param frames - Images of one size: grey matrices, or pixels like `ImageData`. Pixels may be missing.
 * @param options - Those of `robustPca`, and `threshold`. Where only the brightness changes, `rank: 1` is faster.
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
  const { threshold: given, ...robustOptions } = asObject(options, 'separateBackground');
  if (given !== undefined) checkValue(given, positive, 'threshold', 'separateBackground');
  const sources = inspectImages(frames, 'frames');
  const stack = stackImages(sources, 'frames');
  const { lowRank, ...fit } = fitStack(stack, robustOptions);
  const threshold = (given as number | undefined) ?? THRESHOLD_SHARE * whiteOf(lowRank, sources[0]);

  const result: SeparateBackgroundResult<SameKind<Image>> = {
    background: [],
    foreground: [],
    masks: [],
    threshold,
    ...fit,
  };
  for (const [t, source] of sources.entries()) {
    const { width, height } = source;
    const [frame, background] = [stack, lowRank].map((x) => channelsOf(x, t, source));
    const mask = findForeground(frame, background, width, threshold);
    for (const channel of frame)
      for (let k = 0; k < mask.length; k++) if (!mask[k] || Number.isNaN(channel[k])) channel[k] = 0;
    result.background.push(source.rebuild(background) as SameKind<Image>);
    result.foreground.push(source.rebuild(frame) as SameKind<Image>);
    result.masks.push({ data: mask, width, height });
  }
  return result;
}

/** Judged on the brightest of the first, middle and last backgrounds, since a clip may fade in or out. */
function whiteOf(backgrounds: Matrix, { width }: ImageSource): number {
  const { rows, cols } = backgrounds;
  const picks = [0, rows >> 1, rows - 1].map((t) => new Matrix(cols / width, width, backgrounds.row(t)));
  return scoped(() => whiteLevel(picks.map(fromMatrix)));
}
