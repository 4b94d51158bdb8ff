// YUV4MPEG2, the raw video that ffmpeg pipes: a line of parameters, then "FRAME" and its planes, again and again.

import { describe } from '../../core/errors.js';
import { concatenate, decodeUtf8, hasSignature } from '../bytes.js';
import { damaged, invalidFile } from '../failure.js';
import { allocateMatrix } from '../limits.js';
import type { Contents, Reading } from '../types.js';
import { decodeBrightness, type Video } from './y4m-pixels.js';

export const Y4M_SIGNATURE = 'YUV4MPEG2 ';

const WHAT = 'Y4M video';
const LONGEST_LINE = 1024;
/** Twice a frame of 8K at its deepest. A header that claims more is not believed. */
const LARGEST_FRAME = 2 ** 29;
const COLOUR_SPACE = /^(mono|411|420|422|444alpha|444)(?:jpeg|mpeg2|paldv|p?(9|1[0246]))?$/;
/** How many planes follow the brightness, and by how much they are narrower and lower. */
const LATER_PLANES: Record<string, [count: number, across: number, down: number]> = {
  mono: [0, 1, 1],
  411: [2, 4, 1],
  420: [2, 2, 2],
  422: [2, 2, 1],
  444: [2, 1, 1],
  '444alpha': [3, 1, 1],
};

export const BRIGHTNESS_ONLY = 'Read the brightness of the frames, without their colour.';

/** Cuts a stream of bytes into frames, wherever its chunks end. */
export class Y4mReader {
  /** Known once the first frame has begun. */
  video?: Video;
  private frames = 0;
  private line: Uint8Array = new Uint8Array();
  /** How many bytes of a frame's planes have come, once its line has ended. */
  private filled?: number;
  private planes?: Uint8Array;

  /** The planes of each frame that this chunk completes. They may be a view of the chunk, or be overwritten by the next push. */
  *push(chunk: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < chunk.length; ) {
      if (this.filled === undefined) {
        at += this.readLine(chunk.subarray(at, at + LONGEST_LINE));
        continue;
      }
      const { frameBytes } = this.video as Video;
      let part = chunk.subarray(at, at + frameBytes - this.filled);
      at += part.length;
      if (part.length < frameBytes) {
        this.planes ??= new Uint8Array(frameBytes);
        this.planes.set(part, this.filled);
        this.filled += part.length;
        if (this.filled < frameBytes) return;
        part = this.planes;
      }
      this.filled = undefined;
      this.frames++;
      yield part;
    }
  }

  /** Gives a note if the stream stopped inside a frame. */
  end(): string | undefined {
    if (!this.video) throw damaged(WHAT, 'it has no header');
    if (this.frames === 0) throw damaged(WHAT, 'it has no whole frame');
    const cut = this.filled !== undefined || this.line.length > 0;
    return cut ? `Left out frame ${this.frames + 1}, the last, which is cut short.` : undefined;
  }

  /** Gives how many of the bytes belong to the line. */
  private readLine(bytes: Uint8Array): number {
    const length = bytes.indexOf(0x0a) + 1 || bytes.length;
    const line = concatenate([this.line, bytes.subarray(0, length)]);
    const ended = line.at(-1) === 0x0a;
    this.line = ended ? new Uint8Array() : line;
    if (!ended && line.length < LONGEST_LINE) return length;
    if (!hasSignature(line, this.video ? 'FRAME' : Y4M_SIGNATURE))
      throw damaged(WHAT, this.video ? `frame ${this.frames + 1} is not where it should be` : 'it has no header');
    if (!ended) throw damaged(WHAT, 'a header has no end');
    if (this.video) this.filled = 0;
    else this.video = parseHeader(line);
    return length;
  }
}

/** Each frame's brightness, from 0 to 255, as a row. */
export function readY4m(bytes: Uint8Array, reading: Reading): Contents {
  const reader = new Y4mReader();
  const frames = [...reader.push(bytes)];
  const cut = reader.end();
  const video = reader.video as Video;
  if (cut) reading.notes.push(cut);
  if (video.hasColour) reading.notes.push(BRIGHTNESS_ONLY);
  const matrix = allocateMatrix(frames.length, video.width * video.height, reading);
  for (const [i, planes] of frames.entries()) decodeBrightness(matrix.row(i), planes, video);
  return { format: 'y4m', matrix, shape: [frames.length, video.height, video.width] };
}

function parseHeader(line: Uint8Array): Video {
  const words = decodeUtf8(line).trim().split(' ').slice(1);
  const parameter = (letter: string): string | undefined => words.find((word) => word[0] === letter)?.slice(1);
  const [width, height] = [Number(parameter('W')), Number(parameter('H'))];
  if (![width, height].every((side) => Number.isSafeInteger(side) && side > 0)) {
    throw damaged(WHAT, 'its header gives no size');
  }
  const space = parameter('C') ?? '420';
  const [, sampling, depth = '8'] = COLOUR_SPACE.exec(space) ?? [];
  if (!sampling) throw invalidFile(`The video is in the colour space ${describe(space)}. Give ffmpeg -pix_fmt gray.`);

  const [count, across, down] = LATER_PLANES[sampling];
  const samples = width * height + count * Math.ceil(width / across) * Math.ceil(height / down);
  const step = 2 ** (Number(depth) - 8);
  const frameBytes = step > 1 ? 2 * samples : samples;
  if (frameBytes > LARGEST_FRAME) throw damaged(WHAT, `its header gives a size of ${width} × ${height} pixels`);
  // Without a tag, ffmpeg takes grey to have the full range, and colour the limited one.
  const limited = words.includes('XCOLORRANGE=LIMITED') || (count > 0 && !words.includes('XCOLORRANGE=FULL'));
  const timing = words.filter((word) => /^([FA]\d+:\d+|I[ptb])$/.test(word));
  return { width, height, frameBytes, hasColour: count > 0, across, down, step, limited, timing };
}
