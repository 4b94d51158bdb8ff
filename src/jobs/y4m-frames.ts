import { BRIGHTNESS_ONLY, Y4mReader } from '../io/formats/y4m.js';
import { decodeBrightness, decodeColour, type Video } from '../io/formats/y4m-pixels.js';
import type { Frame } from './video.js';

export interface Y4mOptions {
  /** Keep the colour, if there is any. */
  colour?: boolean;
  /** Do not round to bytes. */
  exact?: boolean;
  onNote?(note: string): void;
}

/** The frames of Y4M video, from chunks of any size. Pass a `reader` to see its header. */
export async function* y4mFrames(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { colour, exact, onNote }: Y4mOptions,
  reader = new Y4mReader(),
): AsyncGenerator<Frame> {
  let noted = colour;
  for await (const chunk of chunks) {
    for (const planes of reader.push(chunk)) {
      const video = reader.video as Video;
      const { width, height, hasColour, step } = video;
      if (hasColour && !noted) onNote?.(BRIGHTNESS_ONLY);
      noted = true;
      const [depth, decode] = colour && hasColour ? [3, decodeColour] : [1, decodeBrightness];
      const data = new (exact || step > 1 ? Float32Array : Uint8ClampedArray)(depth * width * height);
      yield { data: decode(data, planes, video), width, height, white: 255 };
    }
  }
  const cut = reader.end();
  if (cut) onNote?.(cut);
}
