// The job of splitting a video: frames in, one at a time; and each one's background, foreground and mask out.

import { LowRankError } from '../core/errors.js';
import type { PixelImage } from '../image/image.js';
import {
  onlineFit,
  type SeparateBackgroundOptions,
  type SeparateBackgroundResult,
  separateBackground,
} from '../image/separate-background.js';
import type { StackFit } from '../image/stack.js';
import { type SeparatedFrame, THRESHOLD_SHARE } from '../image/video/foreground.js';
import { OnlineBackground } from '../image/video/online-background.js';
import { FIRST_FRAMES, type OnlineBackgroundOptions } from '../image/video/scene-tracker.js';
import { plural } from '../io/failure.js';
import { describeRun, percent } from './words.js';

/** Pixels of 1, 3 or 4 samples, and the value that is shown as white. Its data must not change once it has been given. */
export type Frame = PixelImage & { readonly white: number };

export interface SplitFrame {
  /** From 0. */
  index: number;
  /** How many frames there are, unless they are split as they arrive. */
  total?: number;
  frame: Frame;
  background: Frame;
  foreground: Frame;
  mask: Frame;
}

export interface Splitting {
  /** Without a `method`, a clip that is too long to hold is split as it arrives. */
  options: SeparateBackgroundOptions;
  /** Splits a whole clip: the library's function, or a pool's. */
  separate?(
    frames: readonly PixelImage[],
    options: SeparateBackgroundOptions,
  ): SeparateBackgroundResult<unknown> | Promise<SeparateBackgroundResult<unknown>>;
  /** No further frame is read until this has settled. */
  onFrame?(frame: SplitFrame): unknown;
  onNote?(note: string): void;
  /** How many frames to keep for showing. */
  shown?: number;
  /** The most samples that a clip may have to be held. */
  mostHeld?: number;
}

export interface SplitVideo {
  frames: number;
  first: Frame;
  fit: StackFit;
  threshold: number;
  /** Each frame's share of foreground. */
  moving: number[];
  /** The frames, from 0, at which the scene had changed at once and was learnt anew. */
  changes: number[];
  /** A few frames from across the clip. */
  shown: SplitFrame[];
}

/** About what robust PCA of all the samples can take in 4 GiB: 139 grey frames of 720p. */
const MOST_HELD = 128e6;
/** A clip beyond this cannot fit, whatever the method. */
const MOST_ASKED = 2 ** 32 / 24;
/** Large frames start from fewer than the usual number, but never from fewer than 15. */
const START = { samples: 160e6, frames: 15 };

export async function splitVideo(frames: AsyncIterable<Frame> | Iterable<Frame>, job: Splitting): Promise<SplitVideo> {
  const { options, separate = separateBackground, mostHeld = MOST_HELD } = job;
  const tally = new Tally(job);
  let held: Frame[] = [];
  let online: OnlineBackground | undefined;
  let depth = 1;
  const push = async (tracker: OnlineBackground, frame: Frame): Promise<void> => {
    const alike = withDepth(frame, depth);
    const parts = tracker.push(alike);
    if (tracker.changes > tally.changes.length) tally.changes.push(tally.moving.length);
    await tally.add(alike, parts);
  };
  const goOnline = async (): Promise<void> => {
    const { threshold = THRESHOLD_SHARE * held[0].white, memory } = options as OnlineBackgroundOptions;
    online = new OnlineBackground(
      held.slice(0, FIRST_FRAMES).map((frame) => withDepth(frame, depth)),
      { threshold, memory },
    );
    while (held.length > 0) await push(online, held.shift() as Frame);
  };

  for await (const frame of frames) {
    if (online) {
      await push(online, frame);
      continue;
    }
    depth = Math.max(depth, depthOf(frame));
    const samples = held.push(frame) * frame.width * frame.height * Math.min(depth, 3);
    if (options.method === 'online') {
      if (held.length >= (samples > START.samples ? START.frames : FIRST_FRAMES)) await goOnline();
    } else if (options.method === undefined && samples > mostHeld && held.length >= START.frames) {
      job.onNote?.(
        `The clip is too long to hold, at over ${plural(held.length - 1, 'frame')}. It is split as it arrives, by the method "online".`,
      );
      await goOnline();
    } else if (samples > MOST_ASKED) {
      throw new LowRankError(
        'TOO_LARGE',
        `The clip is too long to hold, at over ${plural(held.length - 1, 'frame')}. Set the method option to online, which takes any length.`,
      );
    }
  }
  if (!online && held.length < 3)
    throw new LowRankError(
      'INVALID_SHAPE',
      `The video has ${plural(held.length, 'frame')}, but it takes at least 3 to tell what they share.`,
    );
  if (!online && options.method === 'online') await goOnline();
  if (online) return tally.result(onlineFit(), online.threshold);

  held = held.map((frame) => withDepth(frame, depth));
  const { background, foreground, masks, threshold, ...fit } = await separate(held, options);
  for (const [t, frame] of held.entries())
    await tally.add(frame, { background: background[t], foreground: foreground[t], mask: masks[t] }, held.length);
  return tally.result(fit, threshold);
}

export function describeVideo({ fit, moving, changes }: SplitVideo): string[] {
  const share = percent(moving.reduce((sum, own) => sum + own) / moving.length);
  const found = `The background has rank ${fit.rank}, and ${share} of the pixels move (${describeRun(fit)}).`;
  if (changes.length === 0) return [found];
  return [
    found,
    `The scene changed at once ${plural(changes.length, 'time')}, first by frame ${changes[0] + 1}, and was learnt anew.`,
  ];
}

class Tally {
  readonly moving: number[] = [];
  readonly changes: number[] = [];
  private first?: Frame;
  /** Every `stride`-th frame. The stride doubles whenever there are twice as many as are wanted. */
  private kept: SplitFrame[] = [];
  private stride = 1;

  constructor(private readonly job: Splitting) {}

  async add(frame: Frame, parts: SeparatedFrame<unknown>, total?: number): Promise<void> {
    const { shown = 0, onFrame } = this.job;
    const [background, foreground] = [parts.background, parts.foreground].map((image) => ({
      ...(image as PixelImage),
      white: frame.white,
    }));
    const index = this.moving.push(countMarked(parts.mask.data) / parts.mask.data.length) - 1;
    const split = { index, total, frame, background, foreground, mask: { ...parts.mask, white: 255 } };
    this.first ??= frame;
    if (shown > 0 && index % this.stride === 0 && this.kept.push(split) > 2 * shown) {
      this.kept = this.kept.filter((_, k) => k % 2 === 0);
      this.stride *= 2;
    }
    await onFrame?.(split);
  }

  result(fit: StackFit, threshold: number): SplitVideo {
    const { moving, changes, kept } = this;
    const length = Math.min(this.job.shown ?? 0, kept.length);
    const shown = Array.from({ length }, (_, k) => kept[Math.floor(((k + 0.5) * kept.length) / length)]);
    return { frames: moving.length, first: this.first as Frame, fit, threshold, moving, changes, shown };
  }
}

/** Four pixels at a time: the product adds up their lowest bits in its top byte. */
function countMarked(mask: Uint8Array): number {
  const words = new Int32Array(mask.buffer, mask.byteOffset, mask.length >> 2);
  let count = 0;
  for (let k = 0; k < words.length; k++) count += Math.imul(words[k] & 0x01010101, 0x01010101) >>> 24;
  for (let p = 4 * words.length; p < mask.length; p++) count += mask[p] & 1;
  return count;
}

const depthOf = ({ data, width, height }: PixelImage): number => data.length / (width * height);

/** A folder may hold grey pictures among coloured ones, as from a camera with a night mode. */
function withDepth(frame: Frame, depth: number): Frame {
  const [{ data, white }, own] = [frame, depthOf(frame)];
  if (own === depth) return frame;
  const grey = (k: number): number =>
    own === 1 ? data[k] : 0.299 * data[k] + 0.587 * data[k + 1] + 0.114 * data[k + 2];
  const samples = new (data.constructor as Float32ArrayConstructor)((data.length / own) * depth);
  for (let k = 0; k < samples.length; k++) samples[k] = k % depth === 3 ? white : grey(own * Math.floor(k / depth));
  return { ...frame, data: samples };
}
