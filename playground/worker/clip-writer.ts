import {
  BufferTarget,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import type { Frame } from '../../src/jobs/video.js';
import { toRgba } from './pictures.js';

/** In bits a second: 5.5 million for 720p. */
const BITRATE = { perPixel: 6, least: 1e6 };
const BT_709 = { matrix: 'bt709', primaries: 'bt709', transfer: 'bt709', fullRange: false } as const;
const [RED, GREEN, BLUE] = [0.2126, 0.7152, 0.0722];

/** Encodes frames as they come: as H.264 in MP4 where the browser can at their size, and else as WebM. */
export class ClipWriter {
  private open?: { output: Output<Mp4OutputFormat | WebMOutputFormat, BufferTarget>; source: VideoSampleSource };

  async write(frame: Frame, time: { timestamp: number; duration: number }): Promise<void> {
    this.open ??= await start(frame);
    const sample = new VideoSample(toI420(frame), {
      format: 'I420',
      colorSpace: BT_709,
      codedWidth: frame.width,
      codedHeight: frame.height,
      ...time,
    });
    try {
      await this.open.source.add(sample);
    } finally {
      sample.close();
    }
  }

  /** The clip, with its type. At least one frame must have been written. */
  async end(): Promise<Blob> {
    const { output } = this.open as NonNullable<ClipWriter['open']>;
    await output.finalize();
    return new Blob([output.target.buffer as ArrayBuffer], { type: output.format.mimeType });
  }
}

async function start({ width, height }: Frame): Promise<NonNullable<ClipWriter['open']>> {
  const bitrate = Math.max(BITRATE.least, BITRATE.perPixel * width * height);
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp8', 'vp9'], { width, height, bitrate });
  if (!codec) throw new Error(`This browser cannot encode a video of ${width} × ${height} pixels.`);
  const format = codec === 'avc' ? new Mp4OutputFormat({ fastStart: 'in-memory' }) : new WebMOutputFormat();
  const [output, source] = [
    new Output({ format, target: new BufferTarget() }),
    new VideoSampleSource({ codec, bitrate }),
  ];
  output.addVideoTrack(source);
  await output.start();
  return { output, source };
}

/** Given RGB, Firefox converts by one matrix and labels the clip with another, which shifts its colours. */
function toI420(frame: Frame): Uint8ClampedArray {
  const { width, height } = frame;
  const [rgba, across, down] = [toRgba(frame), Math.ceil(width / 2), Math.ceil(height / 2)];
  const [pixels, blocks] = [width * height, across * down];
  const planes = new Uint8ClampedArray(pixels + 2 * blocks);
  for (let block = 0; block < blocks; block++) {
    const top = 2 * Math.floor(block / across);
    const left = 2 * (block % across);
    let blue = 0;
    let red = 0;
    for (let corner = 0; corner < 4; corner++) {
      const p = Math.min(top + (corner >> 1), height - 1) * width + Math.min(left + (corner & 1), width - 1);
      const luma = RED * rgba[4 * p] + GREEN * rgba[4 * p + 1] + BLUE * rgba[4 * p + 2];
      planes[p] = 16 + (219 / 255) * luma;
      blue += (rgba[4 * p + 2] - luma) / 4;
      red += (rgba[4 * p] - luma) / 4;
    }
    planes[pixels + block] = 128 + (112 / 255 / (1 - BLUE)) * blue;
    planes[pixels + blocks + block] = 128 + (112 / 255 / (1 - RED)) * red;
  }
  return planes;
}
