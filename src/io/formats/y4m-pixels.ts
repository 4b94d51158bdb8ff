// Between the planes of a Y4M frame and pixels from 0 to 255. Y4M names no colour matrix, and ffmpeg takes it for BT.601.

import type { PixelImage } from '../../image/image.js';
import { stored } from '../binary/numbers.js';

/** What the header of a video says. */
export interface Video {
  width: number;
  height: number;
  frameBytes: number;
  hasColour: boolean;
  /** By how much the planes of colour are narrower and lower. */
  across: number;
  down: number;
  /** What 1 in 8 bits is at its depth. */
  step: number;
  /** Black and white are 16 and 235, and not 0 and 255. */
  limited: boolean;
  /** Its words on the frame rate, interlacing and the shape of a pixel. */
  timing: string[];
}

type Pixels = Uint8ClampedArray | Float32Array | Float64Array;

const [RED, GREEN, BLUE] = [0.299, 0.587, 0.114];
const [RED_SPAN, BLUE_SPAN] = [2 * (1 - RED), 2 * (1 - BLUE)];

const clamped = (value: number): number => Math.max(0, Math.min(value, 255));

function samplesOf(planes: Uint8Array, { step }: Video): ArrayLike<number> {
  if (step === 1) return planes;
  const deep = stored(planes, 'u2', true);
  return new Uint16Array(planes.length / 2).map((_, k) => deep.at(k));
}

const rangeOf = ({ step, limited }: Video): [black: number, span: number] =>
  limited ? [16 * step, 219 * step] : [0, 256 * step - 1];

/** Writes a frame's brightness, and returns `out`. */
export function decodeBrightness<Out extends Pixels>(out: Out, planes: Uint8Array, video: Video): Out {
  const [samples, [black, span]] = [samplesOf(planes, video), rangeOf(video)];
  if (span === 255) out.set(planes.subarray(0, out.length));
  else if (video.step > 1) for (let k = 0; k < out.length; k++) out[k] = clamped((255 * (samples[k] - black)) / span);
  else {
    const Table = out.constructor as Float64ArrayConstructor;
    const table = Table.from({ length: 256 }, (_, level) => clamped((255 * (level - black)) / span));
    for (let k = 0; k < out.length; k++) out[k] = table[planes[k]];
  }
  return out;
}

/** Writes a frame's red, green and blue, and returns `out`. */
export function decodeColour<Out extends Pixels>(out: Out, planes: Uint8Array, video: Video): Out {
  const { width, height, across, down, step, limited } = video;
  const [samples, [black, span]] = [samplesOf(planes, video), rangeOf(video)];
  const [gain, tint, grey] = [255 / span, 255 / (limited ? 224 * step : span), 128 * step];
  const line = Math.ceil(width / across);
  const plane = line * Math.ceil(height / down);
  for (let i = 0; i < height; i++) {
    let at = width * height + Math.floor(i / down) * line;
    for (let p = i * width, end = p + width; p < end; at++) {
      const blue = BLUE_SPAN * tint * (samples[at] - grey);
      const red = RED_SPAN * tint * (samples[at + plane] - grey);
      const green = -(RED * red + BLUE * blue) / GREEN;
      for (const last = Math.min(p + across, end); p < last; p++) {
        const y = gain * (samples[p] - black);
        out[3 * p] = clamped(y + red);
        out[3 * p + 1] = clamped(y + green);
        out[3 * p + 2] = clamped(y + blue);
      }
    }
  }
  return out;
}

const USUAL_TIMING = ['F25:1', 'Ip', 'A1:1'];

/** Grey has the full range. Colour has the limited one, which every encoder takes, and no subsampling. */
export function y4mHeader({ width, height }: PixelImage, colour: boolean, timing: readonly string[] = []): Uint8Array {
  const words = USUAL_TIMING.map((usual) => timing.find((word) => word[0] === usual[0]) ?? usual);
  const space = colour ? 'C444 XCOLORRANGE=LIMITED' : 'Cmono XCOLORRANGE=FULL';
  return new TextEncoder().encode(`YUV4MPEG2 W${width} H${height} ${words.join(' ')} ${space}\n`);
}

const FRAME_LINE = new TextEncoder().encode('FRAME\n');

/** A frame with its line. Only pixels of 3 or 4 samples can be written in colour. */
export function y4mFrame({ data, width, height }: PixelImage, white: number, colour: boolean): Uint8Array {
  const pixels = width * height;
  const [depth, gain] = [data.length / pixels, 255 / white];
  const bytes = new Uint8Array(FRAME_LINE.length + (colour ? 3 : 1) * pixels);
  bytes.set(FRAME_LINE);
  const planes = new Uint8ClampedArray(bytes.buffer, FRAME_LINE.length);
  if (depth === 1 && gain === 1) planes.set(data);
  else if (depth === 1) for (let p = 0; p < pixels; p++) planes[p] = gain * data[p];
  else {
    for (let p = 0, k = 0; p < pixels; p++, k += depth) {
      const y = RED * data[k] + GREEN * data[k + 1] + BLUE * data[k + 2];
      planes[p] = colour ? 16 + (219 / 255) * gain * y : gain * y;
      if (!colour) continue;
      planes[pixels + p] = 128 + (224 / 255 / BLUE_SPAN) * gain * (data[k + 2] - y);
      planes[2 * pixels + p] = 128 + (224 / 255 / RED_SPAN) * gain * (data[k] - y);
    }
  }
  return bytes;
}
