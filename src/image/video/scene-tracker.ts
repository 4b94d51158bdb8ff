// The tracker of robust/online at rank 1, in singles: a frame's background is one scene times a gain for each colour.
// The scene starts as the median of the first frames, and follows by recursive least squares on clipped misses.

import { LowRankError } from '../../core/errors.js';
import { positive, type Rules } from '../../core/options.js';
import { quantile } from '../../linalg/dense/reduce.js';
import { memoryRule } from '../../robust/online/checkpoint.js';
import { scoped, vectorOf } from '../../wasm/arena.js';
import { describeImage, type ImageSource } from '../image.js';
import { coloursOf, type Raster, samplesLike } from '../raster.js';
import { rasterOf, requireSeveral } from '../stack.js';
import { whiteOfRasters } from '../white-level.js';
import { type SeparatedFrame, separated, THRESHOLD_SHARE } from './foreground.js';
import { followScene, holdsBytes, medianScene, type Scene, unitFor } from './kernels.js';

export interface OnlineBackgroundOptions {
  /** How far from the background a foreground pixel lies, in the units of the pixels. Default 8% of white. */
  threshold?: number;
  /** About how many frames the background remembers. Default 200. `Infinity` freezes it. */
  memory?: number;
}

export const ONLINE_RULES: Rules<OnlineBackgroundOptions> = { threshold: positive, memory: memoryRule };
/** So many frames give the first scene. On the highway clip, 30 lose 0.04 of the F-measure. */
export const FIRST_FRAMES = 50;
const MEMORY = 200;
/** The pixels from which a frame's gains are told. */
const PROBES = 256;
/** As shares of white: the least deviation, and the level below which a pixel says little of the gain. */
const [FLOOR, DARK] = [0.005, 0.02];
const MOST_GAIN = 100;
/** The scene has changed once this share of it has been off, and yet still, for so many frames. */
const CHANGE = { share: 0.25, frames: 8 };
/** Clipping a miss to one deviation about halves its pull. */
const UNCLIPPING = 2;

export class SceneTracker {
  /** How many times the scene has changed at once. */
  changes = 0;
  private readonly form: string;
  private readonly options: OnlineBackgroundOptions;
  private readonly probes: Int32Array;
  private readonly ratios: Float64Array;
  /** The probes' samples in the frame before. */
  private readonly before: Float64Array;
  private readonly scene: Scene;
  private white: number;
  /** With forgetting: the number of frames, and each colour's sum of squared gains. */
  private seen: number;
  private moments: number[];
  private unrest = 0;

  constructor(sources: readonly ImageSource[], name: string, options: OnlineBackgroundOptions) {
    requireSeveral(sources, name);
    [this.form, this.options] = [formOf(sources[0]), options];
    const frames = spreadOver(sources).map((source) => this.read(source));
    const count = frames.length;
    this.white = whiteOf([frames[0], frames[count >> 1], frames[count - 1]]);
    this.scene = medianScene(
      frames.map(({ data }) => data),
      unitFor(this.white),
    );
    const [{ width, height, depth }] = frames;
    const probes = Math.min(PROBES, width * height);
    // The golden ratio keeps them from lining up in columns.
    const place = (k: number): number => Math.floor(((k + ((k * 0.618034) % 1)) * width * height) / probes);
    this.probes = Int32Array.from({ length: probes }, (_, k) => depth * place(k));
    [this.ratios, this.before] = [new Float64Array(probes), new Float64Array(depth * probes)];
    [this.seen, this.moments] = [count, Array(depth).fill(count)];
  }

  get threshold(): number {
    return this.options.threshold ?? THRESHOLD_SHARE * this.white;
  }

  push(source: ImageSource): SeparatedFrame<unknown> {
    const frame = this.read(source);
    const { memory = MEMORY } = this.options;
    const gains = this.moments.map((_, c) => (c < coloursOf(frame) ? this.gainOf(frame, c) : 1));
    const learns = Number(memory !== Number.POSITIVE_INFINITY);
    if (learns && this.hasChanged(frame, gains)) this.forget(frame, gains);

    const keep = 1 - 1 / memory;
    this.seen = keep * this.seen + 1;
    this.moments = this.moments.map((sum, c) => Math.max(keep * sum + gains[c] * gains[c], UNCLIPPING));
    const rates = gains.map((gain, c) => (learns * UNCLIPPING * gain) / this.moments[c]);
    const step = { gains, rates, drift: learns * Math.min(2 / this.seen, 0.25), floor: FLOOR * this.white };
    const background = samplesLike(frame.data, frame.data.length);
    return separated(source, frame, background, followScene(this.scene, frame, step, this.threshold, background));
  }

  private read(source: ImageSource): Raster {
    if (formOf(source) === this.form) return rasterOf(source);
    throw new LowRankError(
      'INVALID_SHAPE',
      `${source.name} is ${formOf(source)}, but the first frame is ${this.form}. All must be alike.`,
    );
  }

  /** The median ratio to the scene, refined by least squares on the probes that agree with it. */
  private gainOf({ data }: Raster, colour: number): number {
    const { probes, ratios, threshold } = this;
    const { levels, unit } = this.scene;
    let count = 0;
    for (const probe of probes) {
      const level = unit * levels[probe + colour];
      const ratio = data[probe + colour] / level;
      if (Math.abs(level) > DARK * this.white && Math.abs(ratio) < MOST_GAIN) ratios[count++] = ratio;
    }
    // In a scene that is nearly all dark, the few bright pixels may all be covered.
    if (count <= probes.length / 16) return 1;
    const rough = scoped(() => quantile(vectorOf(ratios.subarray(0, count)), 0.5));
    let [along, squares] = [0, 0];
    for (const probe of probes) {
      const level = levels[probe + colour];
      const miss = data[probe + colour] / unit - rough * level;
      if (!(Math.abs(miss) < threshold / unit / 2)) continue;
      along += miss * level;
      squares += level * level;
    }
    return rough + (along / squares || 0);
  }

  private hasChanged(frame: Raster, gains: readonly number[]): boolean {
    const { probes, before, threshold } = this;
    const [{ data, depth }, { levels, unit }, colours] = [frame, this.scene, coloursOf(frame)];
    let settled = 0;
    for (let k = 0; k < probes.length; k++) {
      let off = false;
      let still = true;
      for (let c = 0; c < colours; c++) {
        const sample = data[probes[k] + c];
        off ||= Math.abs(sample - gains[c] * unit * levels[probes[k] + c]) > threshold;
        still &&= Math.abs(sample - before[depth * k + c]) < Math.max(threshold, THRESHOLD_SHARE * Math.abs(sample));
        before[depth * k + c] = sample;
      }
      settled += Number(off && still);
    }
    this.unrest = settled > CHANGE.share * probes.length ? this.unrest + 1 : 0;
    return this.unrest >= CHANGE.frames;
  }

  /** The frame becomes the scene. What moves in it is soon unlearnt, since a young scene takes long steps. */
  private forget(frame: Raster, gains: number[]): void {
    this.white = Math.max(this.white, whiteOf([frame]));
    this.scene.levels.fill(Number.NaN);
    this.scene.deviations.fill((2 * this.threshold) / this.scene.unit);
    gains.fill(1);
    this.moments.fill(1);
    [this.seen, this.unrest] = [1, 0];
    this.changes++;
  }
}

/** As many frames as a median needs, evenly spaced. */
export function spreadOver<Frame>(frames: readonly Frame[]): Frame[] {
  const count = Math.min(frames.length, FIRST_FRAMES);
  return Array.from({ length: count }, (_, t) => frames[Math.floor((t * frames.length) / count)]);
}

const formOf = (source: ImageSource): string => `${describeImage(source)}${source.alpha ? ', with alpha' : ''}`;

/** The first frames may be dark, but bytes say where white is. */
const whiteOf = (frames: readonly Raster[]): number => (holdsBytes(frames[0].data) ? 255 : whiteOfRasters(frames));
