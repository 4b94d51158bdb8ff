// The frames of a clip, one at a time: from a video that the browser can decode, from Y4M, from pictures or from an array.

import { ALL_FORMATS, BlobSource, CanvasSink, Input } from 'mediabunny';
import { Y4M_SIGNATURE, Y4mReader } from '../../src/io/formats/y4m.js';
import { framesOfArray } from '../../src/jobs/picture-array.js';
import type { Frame } from '../../src/jobs/video.js';
import { y4mFrames } from '../../src/jobs/y4m-frames.js';
import { readPicture } from './pictures.js';
import { chunksOf, named } from './support.js';

export interface ClipRequest {
  files: File[];
  /** Frames a second, where the files do not say. */
  rate: number;
  /** A video is shrunk until its shorter side is no longer than this. */
  side?: number;
}

export interface Clip {
  kind: 'video' | 'y4m' | 'pictures' | 'array';
  frames: AsyncIterable<Frame> | Iterable<Frame>;
  /** How many frames there are, or about. */
  length(): number;
  /** When a frame that has been read is shown, and for how long, in seconds. */
  timeOf(index: number): { timestamp: number; duration: number };
  isShrunk?: boolean;
}

const PICTURE = /\.(png|jpe?g)$/i;
const ARRAY = /\.(np[yz]|mat)(\.gz)?$/i;

const evenly =
  (rate: () => number): Clip['timeOf'] =>
  (index) => ({ timestamp: index / rate(), duration: 1 / rate() });

export async function openClip({ files, rate, side }: ClipRequest, onNote: (note: string) => void): Promise<Clip> {
  const [file] = files;
  const timeOf = evenly(() => rate);
  if (files.length > 1 || PICTURE.test(file.name))
    return { kind: 'pictures', frames: picturesIn(files), length: () => files.length, timeOf };
  if ((await file.slice(0, Y4M_SIGNATURE.length).text()) === Y4M_SIGNATURE) return openY4m(file, rate, onNote);
  if (!ARRAY.test(file.name)) return openVideo(file, side);
  const frames = framesOfArray(await named(file), { onNote });
  return { kind: 'array', frames, length: () => frames.length, timeOf };
}

async function* picturesIn(files: File[]): AsyncGenerator<Frame> {
  const ordered = files.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  let firstSize: string | undefined;
  for (const file of ordered) {
    const frame = await readPicture(file);
    const size = `${frame.width} × ${frame.height} pixels`;
    firstSize ??= size;
    if (size !== firstSize)
      throw new Error(
        `${file.name} is ${size}, but ${ordered[0].name} is ${firstSize}. The frames must be of one size.`,
      );
    yield frame;
  }
}

function openY4m(file: File, rate: number, onNote: (note: string) => void): Clip {
  const reader = new Y4mReader();
  const ownRate = (): number => {
    const [, frames, seconds] = /F(\d+):(\d+)/.exec(reader.video?.timing.join(' ') ?? '') ?? [];
    return Number(frames) / Number(seconds) || rate;
  };
  return {
    kind: 'y4m',
    frames: y4mFrames(chunksOf(file), { colour: true, onNote }, reader),
    length: () => Math.floor(file.size / (reader.video?.frameBytes ?? 1)),
    timeOf: evenly(ownRate),
  };
}

async function openVideo(file: File, side = Number.POSITIVE_INFINITY): Promise<Clip> {
  const refusal = (why: string): Error =>
    new Error(`${why} Give an MP4, MOV or WebM video, or its frames as PNG or JPEG.`);
  const input = new Input({ source: new BlobSource(file), formats: ALL_FORMATS });
  const track = await input.getPrimaryVideoTrack().catch(() => null);
  if (!track) throw refusal(`No video was found in ${file.name}.`);
  if (!(await track.canDecode())) throw refusal(`This browser cannot decode ${file.name}.`);
  const scale = Math.min(1, side / Math.min(track.displayWidth, track.displayHeight));
  const [width, height] = [track.displayWidth, track.displayHeight].map((own) =>
    scale < 1 ? 2 * Math.round((scale * own) / 2) : own,
  );
  const { packetCount, averagePacketRate } = await track.computePacketStats();
  const times: { timestamp: number; duration: number }[] = [];

  async function* frames(sink: CanvasSink): AsyncGenerator<Frame> {
    let start: number | undefined;
    try {
      for await (const { canvas, timestamp, duration } of sink.canvases()) {
        start ??= timestamp;
        times.push({ timestamp: timestamp - start, duration: duration || 1 / averagePacketRate || 0 });
        const pen = (canvas as OffscreenCanvas).getContext('2d') as OffscreenCanvasRenderingContext2D;
        yield { data: pen.getImageData(0, 0, width, height).data, width, height, white: 255 };
      }
    } catch (cause) {
      throw new Error(`${file.name} is damaged after frame ${times.length}, or this browser cannot decode it.`, {
        cause,
      });
    } finally {
      input.dispose();
    }
  }
  return {
    kind: 'video',
    frames: frames(new CanvasSink(track, { width, height, fit: 'fill', poolSize: 1 })),
    length: () => packetCount,
    timeOf: (index) => times[index],
    isShrunk: scale < 1,
  };
}
