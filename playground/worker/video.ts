import { encodeImage } from '../../src/io/image/write-image.js';
import { withTimeLeft } from '../../src/jobs/time-left.js';
import { describeVideo, type Frame, splitVideo } from '../../src/jobs/video.js';
import { type Clip, type ClipRequest, openClip } from './clip-reader.js';
import { ClipWriter } from './clip-writer.js';
import { readPicture } from './pictures.js';
import { blobOf, type OnProgress } from './support.js';

export interface SplitFacts extends Pick<Clip, 'kind' | 'isShrunk'> {
  frames: number;
  width: number;
  height: number;
  seconds: number;
  method?: 'online';
  /** `clip` is the input, as something that plays. */
  clips: Record<'clip' | 'background' | 'foreground', Blob>;
  /** The background of the middle frame, as PNG. */
  still: Blob;
  notes: string[];
  warnings: readonly string[];
}

/** Pictures with more pixels than this in all are split as they arrive. A tab has less memory than the command. */
const MOST_HELD = 1e7;

export async function splitClip(
  request: ClipRequest & { threshold?: number },
  onProgress: OnProgress,
): Promise<SplitFacts> {
  const { files, threshold } = request;
  const notes: string[] = [];
  const onNote = (note: string): void => void notes.push(note);
  const clip = await openClip(request, onNote);
  const { kind, isShrunk } = clip;
  const first = kind === 'pictures' ? await readPicture(files[0]) : undefined;
  const isHeld = kind === 'array' || (first && files.length * first.width * first.height <= MOST_HELD);
  const method = isHeld ? undefined : 'online';

  const writers = { background: new ClipWriter(), foreground: new ClipWriter(), frame: new ClipWriter() };
  const parts = ['background', 'foreground', ...(kind === 'video' ? [] : ['frame' as const])] as const;
  const report = withTimeLeft(onProgress);
  let still: Frame | undefined;
  const video = await splitVideo(clip.frames, {
    options: { method, threshold, onProgress } as Parameters<typeof splitVideo>[1]['options'],
    onNote,
    async onFrame(split) {
      const { index } = split;
      await Promise.all(parts.map((part) => writers[part].write(split[part], clip.timeOf(index))));
      if (index <= clip.length() >> 1) still = split.background;
      report({ stage: 'frames', completed: index + 1, total: Math.max(clip.length(), index + 1) });
    },
  });
  const [background, foreground, input = files[0]] = await Promise.all(parts.map((part) => writers[part].end()));
  const { timestamp, duration } = clip.timeOf(video.frames - 1);
  const { width, height } = video.first;
  const lost = kind === 'video' ? clip.length() - video.frames : 0;
  return {
    ...{ kind, isShrunk, method, width, height, frames: video.frames, seconds: timestamp + duration },
    clips: { clip: input, background, foreground },
    still: blobOf(encodeImage(still as Frame, { format: 'png' })),
    notes: [...describeVideo(video), ...notes],
    warnings: [
      ...video.fit.warnings,
      ...(lost > 0 ? [`Only ${video.frames} of the file's ${clip.length()} frames could be decoded.`] : []),
    ],
  };
}
