import { join } from 'node:path';
import type { Command } from 'commander';
import { positive } from '../../core/options.js';
import { BACKGROUND_METHODS, type SeparateBackgroundOptions } from '../../image/separate-background.js';
import { plural } from '../../io/failure.js';
import { describeVideo, type SplitVideo, splitVideo } from '../../jobs/video.js';
import { present, runOf } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs, extensionOf, requireOutput } from '../destinations.js';
import { isFolder, nameOf } from '../files.js';
import { numberFlag } from '../flags.js';
import { addMethodFlags, methodOptions } from '../methods.js';
import { describePicture } from '../pictures/picture.js';
import { ARRAY_HELP, listPictures } from '../pictures/read.js';
import { convergenceSections, type Section } from '../report/sections.js';
import { printNote } from '../terminal.js';
import { FrameSource } from '../video/read.js';
import { FrameWriter } from '../video/write.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags {
  method?: string;
  foreground?: string;
  masks?: string;
  threshold?: number;
  variable?: string;
}

export function background(program: Command): void {
  const command = defineCommand(program, 'background', {
    summary: 'separate what moves in a video from its background',
    description:
      'Splits the frames of a fixed camera into the background and what moves across it. Each output is a folder of PNGs, .npy, .y4m, or a .png of one frame. With --method online, a clip of any length is split and written as it arrives.',
    writes: 'the background',
    examples: [
      'lowrank background frames/ -o empty-street.png --masks masks/',
      'ffmpeg -i street.mp4 -vf scale=320:-2 -pix_fmt gray -f yuv4mpegpipe - | lowrank background --report street.html',
      'ffmpeg -i day.mp4 -f yuv4mpegpipe - | lowrank background --method online -o - | ffmpeg -i - empty.mp4',
    ],
  })
    .argument('[input]', 'a folder of frames, an array such as .npy, or Y4M video; "-" is standard input', '-')
    .option('--foreground <path>', 'write what moves, on black')
    .option('--masks <path>', 'write white where something moves, on black')
    .option(
      '--threshold <level>',
      'how far from the background a moving pixel lies (default: 8% of white)',
      numberFlag(positive),
    )
    .option('--variable <name>', ARRAY_HELP)
    .action(run);
  addMethodFlags(command, BACKGROUND_METHODS, 'auto', {
    rank: "the most that the background's rank may be",
    memory: 'online: about how many frames the background remembers (default: 200)',
  });
}

async function run(path: string, flags: Flags): Promise<void> {
  const { method, ...given } = methodOptions<SeparateBackgroundOptions>(flags, BACKGROUND_METHODS, 'auto');
  const options = { ...given, method: flags.method && method, threshold: flags.threshold } as SeparateBackgroundOptions;
  const outputs = [flags.output, flags.foreground, flags.masks];
  requireOutput(...outputs, flags.report, flags.json);
  const files = isFolder(path) ? await listPictures(path) : undefined;
  await checkOutputs(flags, [path, ...(files ?? []).map((name) => join(path, name))], {
    output: 'frames',
    foreground: 'frames',
    masks: 'frames',
  });

  const colour = method === 'online';
  const exact = outputs.some((output) => output !== undefined && extensionOf(output) === 'npy');
  const source = new FrameSource(path, { files, variable: flags.variable, colour, exact });
  const writers = outputs.map((output) =>
    output === undefined ? undefined : new FrameWriter(output, { source, colour, mayBeInput: flags.force }),
  );
  const work = new Work(flags);
  try {
    const video = await splitVideo(source, {
      options,
      // The default route has little for threads to share.
      separate: (frames, chosen) =>
        work.run('separateBackground', method === 'auto' ? 0 : frames.length * frames[0].data.length, frames, chosen),
      shown: flags.report === undefined ? 0 : 4,
      onNote: printNote,
      onFrame: async ({ background, foreground, mask, total }) => {
        for (const [k, picture] of [background, foreground, mask].entries()) await writers[k]?.write(picture, total);
      },
    });
    for (const writer of writers) await writer?.commit();
    const { frames, first, fit, threshold, moving, changes } = video;
    await present(flags, {
      title: `Background of ${nameOf(path)}`,
      summary: [
        `Read ${nameOf(path)}: ${plural(frames, 'frame')} of ${describePicture(first)}.`,
        ...describeVideo(video),
      ],
      warnings: fit.warnings,
      written: outputs,
      json: () => {
        const { width, height } = first;
        return { frames, width, height, rank: fit.rank, threshold, moving, changes, ...runOf(fit) };
      },
      sections: () => [gallery(video, files), ...convergenceSections(work.history)],
    });
  } finally {
    for (const writer of writers) await writer?.discard();
  }
}

function gallery({ frames, shown }: SplitVideo, files?: readonly string[]): Section {
  const rows = shown.map(({ index, frame, background, foreground, mask }) => ({
    label: files?.[index] ?? `Frame ${index + 1}`,
    pictures: Object.entries({ Frame: frame, Background: background, Foreground: foreground, Mask: mask }).map(
      ([label, picture]) => ({ label, picture }),
    ),
  }));
  const caption = `${shown.length} of ${plural(frames, 'frame')}, from across the clip.`;
  return { title: 'Frames', caption, gallery: { rows, side: 480 } };
}
