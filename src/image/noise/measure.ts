// Noise is what the flattest blocks of each brightness hold. Three things tell it from a texture that covers them all:
// noise levels off towards the coarse scales, where texture goes on growing; it changes only so much with brightness;
// and a sensor's colour noise is never far above its brightness noise.

import { scoped } from '../../wasm/arena.js';
import { toOpponent } from '../colour.js';
import { loadChannels, type Raster, type Reading } from '../raster.js';
import { type Block, FREEDOM, placeOf, SCALES, SIDE, sampleBlocks } from './blocks.js';
import { noiseByCurvature } from './curvature.js';

/** Noise in the units of a reading's channels. */
export interface Noise {
  /** By channel, then by scale from the finest: the deviation of white noise that would be as strong there. */
  scales: number[][];
  /** What multiplies them, at ascending levels of brightness. */
  brightness: { level: number; factor: number }[];
}

/** A smaller picture may not have one flat block, and its noise is taken to be white. */
const FEWEST_PIXELS = 6400;
/** A range of brightness has at least so many blocks, and there are at most so many ranges. */
const [RANGE_BLOCKS, MOST_RANGES] = [90, 8];
/** The blocks that count as flat: this share of a range, but no fewer than this many. */
const [FLAT_SHARE, FEWEST_FLAT] = [1 / 8, 16];
/** The factor by which the variance of texture grows from a scale to the next. In photographs it is 4 to 7. */
const TEXTURE_GROWTH = 4.5;
/** The texture in the corner of the finest scale, over the excess of the whole scale: its sides hold three times as much. */
const CORNER_TEXTURE = 0.79;
/** The growth of demosaiced noise, from the second scale to the third; and for noise that a camera has smoothed. */
const [NOISE_GROWTH, SMOOTHED_GROWTH] = [1.55, 3.2];
/** Noise counts for nothing up to the first of these shares of a scale's variance, and in full from the second. */
const [DOUBTFUL, SURE] = [0.15, 0.35];
/** No brightness has more than this many times the deviation of the quietest. Gamma alone makes shadows about twice as noisy. */
const WIDEST_RATIO = 2.2;
/** The most deviation of colour, over that of brightness. White balance and colour correction raise it above 1. */
const COLOUR_RATIO = 1.5;
/** Deviations within this factor of each other count as equal: they differ by chance, or by a trace of texture. */
const ALIKE = 1.15;
/** Within this share of black or white, noise is cut off. */
const CLIPPED = 0.04;

interface Range {
  level: number;
  /** By channel and scale. */
  variances: number[][];
}

export function measureNoise(raster: Raster, reading: Reading, white: number): Noise {
  const { width, height } = raster;
  if (Math.min(width, height) < SIDE || width * height < FEWEST_PIXELS) return noiseOfSmall(raster, reading);
  const ranges = rangesOf(usable(sampleBlocks(raster, reading), white), reading.channels);
  if (ranges.length === 0) return whiteNoise(0, reading.channels);
  const pooled = (scale: number): number =>
    median(ranges.map(({ variances: [own] }) => own[scale] / (own[scale - 1] || 1)));
  const growth = pooled(3) < NOISE_GROWTH ? Math.min(Math.max(pooled(2), NOISE_GROWTH), SMOOTHED_GROWTH) : NOISE_GROWTH;
  const found = ranges.map(({ variances }) => withoutTexture(variances[0], growth));

  // A range counts as far as it is free of texture, and of strength that its brightness cannot explain.
  const powers = found.map(fineOf);
  const ceiling = WIDEST_RATIO * WIDEST_RATIO * Math.min(...ranges.map(({ variances }) => fineOf(variances[0])));
  const trust = ranges.map(({ variances }, k) => {
    const purity = Math.min(powers[k], ceiling) / (fineOf(variances[0]) || 1);
    return purity * purity * purity * purity + 1e-9;
  });
  const curve = ranges.map((_, k) => {
    const weights = trust.map((weight, other) => weight / (1 + 3 * Math.abs(other - k) * (other - k) * (other - k)));
    return mean(
      powers.map((power) => Math.min(power, ceiling)),
      weights,
    );
  });
  const typical = median(curve);
  if (!(typical > 0)) return whiteNoise(0, reading.channels);

  const shape = (of: (k: number) => number): number =>
    typical *
    mean(
      ranges.map((_, k) => of(k) / (Math.max(powers[k], curve[k]) || 1)),
      trust,
    );
  const luminance = levelled(Array.from({ length: SCALES }, (_, scale) => Math.sqrt(shape((k) => found[k][scale]))));
  const colours = Array.from({ length: reading.channels - 1 }, (_, c) => {
    const own = Array.from({ length: SCALES }, (_, scale) =>
      Math.sqrt(typical * median(ranges.map(({ variances }, k) => variances[c + 1][scale] / (curve[k] || 1)))),
    );
    return levelled(
      own.map((deviation) => Math.min(deviation, Math.max(own[0], COLOUR_RATIO * luminance[SCALES - 1]))),
    );
  });
  const factors = curve.map((power) => Math.sqrt(power / typical));
  const varies = Math.max(...factors) > ALIKE * Math.min(...factors);
  const brightness = varies ? ranges.map(({ level }, k) => ({ level, factor: factors[k] })) : [];
  return { scales: [luminance, ...colours], brightness };
}

function noiseOfSmall(raster: Raster, reading: Reading): Noise {
  return scoped(() => {
    const channels = loadChannels(raster, reading);
    toOpponent(channels);
    return { scales: channels.map((channel) => Array(SCALES).fill(noiseByCurvature(channel))), brightness: [] };
  });
}

export function whiteNoise(sigma: number, channels: number): Noise {
  return { scales: Array.from({ length: channels }, () => Array(SCALES).fill(sigma)), brightness: [] };
}

/**
 * A margin or a blown-out sky tells nothing, and is left out. But plain blocks with a line or an edge in them make a
 * drawing, and smooth ones a clean photograph: where those are many, they stay to show it.
 */
function usable(blocks: Block[], white: number): Block[] {
  const isClipped = ({ brightness }: Block): boolean => Math.abs(Math.abs(brightness / white - 0.5) - 0.5) < CLIPPED;
  const varied = blocks.filter(
    ({ energies, edges, brightness }) => energies[placeOf(0, 0, 0)] + edges > 1e-24 * brightness * brightness,
  );
  const busy = varied.filter(({ isPlain }) => !isPlain);
  if (busy.length < varied.length / 2) return [];
  const kept = busy.length > 0.8 * varied.length ? busy : varied;
  const inside = kept.filter((block) => !isClipped(block));
  return inside.length > kept.length / 4 ? inside : kept;
}

/** Ranges of brightness with equally many blocks, each measured on its flattest. */
function rangesOf(blocks: Block[], channels: number): Range[] {
  if (blocks.length === 0) return [];
  const usual = Array.from(
    { length: placeOf(channels, 0, 0) },
    (_, place) => median(blocks.map(({ energies }) => energies[place])) || Number.POSITIVE_INFINITY,
  );
  const roughness = ({ energies, edges }: Block, half: number): number => {
    let sum = edges / (2 * usual[placeOf(0, 2, half)]);
    for (let c = 0; c < channels; c++) {
      for (let scale = 0; scale < SCALES - 1; scale++) {
        const place = placeOf(c, scale, half);
        sum += ((c === 0 ? 1 : 0.2) * (scale === 2 ? 0.5 : 1) * energies[place]) / usual[place];
      }
    }
    return sum;
  };
  const sorted = blocks.slice().sort((a, b) => a.brightness - b.brightness);
  const count = Math.min(Math.max(Math.floor(blocks.length / RANGE_BLOCKS), 1), MOST_RANGES);
  return Array.from({ length: count }, (_, k) => {
    const own = sorted.slice(Math.floor((k * sorted.length) / count), Math.floor(((k + 1) * sorted.length) / count));
    const flat = [0, 1].flatMap((half) =>
      own
        .map((block) => ({ block, rough: roughness(block, half), other: 1 - half }))
        .sort((a, b) => a.rough - b.rough)
        .slice(0, Math.max(FLAT_SHARE * own.length, FEWEST_FLAT)),
    );
    const variances = Array.from({ length: channels }, (_, c) =>
      FREEDOM.map(
        (freedom, scale) =>
          median(flat.map(({ block, other }) => block.energies[placeOf(c, scale, other)])) / medianOfChiSquare(freedom),
      ),
    );
    return { level: median(flat.map(({ block }) => block.brightness)), variances };
  });
}

/** Takes off the texture that would explain how far the third scale exceeds the second. Coarser noise is taken to be level. */
function withoutTexture([finest, second, third, , corner]: number[], growth: number): number[] {
  // Noise that does not grow from the first scale to the second does not grow after it.
  const rise = Math.min(growth, Math.max(1, (0.85 * second) / (finest || 1)));
  const texture = Math.max(third - rise * second, 0) / (TEXTURE_GROWTH - rise);
  // Whatever the coarse scales hold, what is level across the finest is white noise.
  const level = Math.min(corner - CORNER_TEXTURE * (finest - corner), finest);
  const first = ifSure(Math.max(finest - texture / TEXTURE_GROWTH, level), finest);
  // Texture has a larger share of each coarser scale, and noise does not fall towards them.
  const middle = Math.max(
    ifSure(Math.min(second - texture, (second * first) / (finest || 1), ALIKE * third), second),
    first,
  );
  const coarse = Math.max(Math.min(third - TEXTURE_GROWTH * texture, rise * middle), middle);
  return [first, middle, coarse, coarse];
}

/** A small share of a variance is as likely to be an error of the reckoning as noise, and removing it would gain little. */
function ifSure(noise: number, total: number): number {
  const share = noise / (total || 1);
  return noise * Math.min(Math.max((share - DOUBTFUL) / (SURE - DOUBTFUL), 0), 1);
}

/** Noise that is nearly white is white, as strong as at the finest scale: least of the picture gets into that. */
function levelled(deviations: number[]): number[] {
  return deviations[1] <= ALIKE * deviations[0] ? deviations.map(() => deviations[0]) : deviations;
}

const fineOf = (variances: number[]): number => variances[0] + variances[1];

/** Over its mean, by Wilson and Hilferty's approximation. */
function medianOfChiSquare(freedom: number): number {
  const root = 1 - 2 / (9 * freedom);
  return root * root * root;
}

function median(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function mean(values: number[], weights: number[]): number {
  return values.reduce((sum, value, k) => sum + weights[k] * value, 0) / weights.reduce((sum, weight) => sum + weight);
}
