import { join } from 'node:path';
import type { Command } from 'commander';
import { positive } from '../../core/options.js';
import type { PixelImage } from '../../image/image.js';
import { plural } from '../../io/failure.js';
import { describeRun, percent } from '../../jobs/words.js';
import { METHODS, type RobustPcaOptions } from '../../robust/robust-pca.js';
import { present, runOf } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs, requireOutput } from '../destinations.js';
import { isFolder, nameOf } from '../files.js';
import { numberFlag } from '../flags.js';
import { addMethodFlags, methodOptions } from '../methods.js';
import { describePicture, type Picture } from '../pictures/picture.js';
import { ARRAY_HELP, listPictures, readFolderOfFrames, readVideo } from '../pictures/read.js';
import { writeFrames } from '../pictures/write.js';
import { convergenceSections } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags {
  method?: string;
  foreground?: string;
  masks?: string;
  threshold?: number;
  variable?: string;
}

const FRAMES_SHOWN = 4;

export function background(program: Command): void {
  const command = defineCommand(program, 'background', {
    summary: 'separate what moves in a video from its background',
    description:
      'Splits the frames of a fixed camera into the background and what moves across it. Each output is a folder of PNGs, .npy, grey .y4m, or a .png of the middle frame.',
    writes: 'the background',
    examples: [
      'lowrank background frames/ -o empty-street.png --masks masks/',
      'ffmpeg -i street.mp4 -vf scale=320:-2 -pix_fmt gray -f yuv4mpegpipe - | lowrank background --report street.html',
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
  addMethodFlags(command, METHODS, 'auto', { rank: "the most that the background's rank may be; 1 is fastest" });
}

async function run(path: string, flags: Flags): Promise<void> {
  const options = { ...methodOptions<RobustPcaOptions>(flags, METHODS, 'auto'), threshold: flags.threshold };
  const outputs = [flags.output, flags.foreground, flags.masks];
  requireOutput(...outputs, flags.report, flags.json);
  const files = isFolder(path) ? await listPictures(path) : undefined;
  await checkOutputs(flags, [path, ...(files ?? []).map((name) => join(path, name))], {
    output: 'frames',
    foreground: 'frames',
    masks: 'frames',
  });
  const frames = files ? await readFolderOfFrames(path, files) : await readVideo(path, { variable: flags.variable });
  const [{ width, height, white }] = frames;

  const work = new Work(flags);
  const result = await work.run('separateBackground', frames.length * width * height, frames, options);
  const [backgrounds, foregrounds] = [result.background, result.foreground].map((images) =>
    images.map((image): Picture => ({ ...(image as PixelImage), white })),
  );
  const masks = result.masks.map((mask) => ({ ...mask, white: 255 }));
  const names = outputNames(frames.length, files);
  for (const [k, pictures] of [backgrounds, foregrounds, masks].entries()) {
    const output = outputs[k];
    if (output !== undefined) await writeFrames(output, pictures, names);
  }

  const moving = masks.map(({ data }) => data.reduce((sum, value) => sum + Number(value > 0), 0) / data.length);
  const shown = Math.min(FRAMES_SHOWN, frames.length);
  const strip = (t: number) => ({
    label: files?.[t] ?? `Frame ${t + 1}`,
    pictures: Object.entries({ Frame: frames, Background: backgrounds, Foreground: foregrounds, Mask: masks }).map(
      ([label, all]) => ({ label, picture: all[t] }),
    ),
  });
  await present(flags, {
    title: `Background of ${nameOf(path)}`,
    summary: [
      `Read ${nameOf(path)}: ${plural(frames.length, 'frame')} of ${describePicture(frames[0])}.`,
      `The background has rank ${result.rank}, and ${percent(moving.reduce((sum, share) => sum + share) / frames.length)} of the pixels move (${describeRun(result)}).`,
    ],
    warnings: result.warnings,
    written: outputs,
    json: () => ({
      frames: frames.length,
      width,
      height,
      rank: result.rank,
      threshold: result.threshold,
      moving,
      ...runOf(result),
    }),
    sections: () => [
      {
        title: 'Frames',
        caption: `${shown} of ${plural(frames.length, 'frame')}, evenly spaced.`,
        gallery: {
          rows: Array.from({ length: shown }, (_, k) => strip(Math.floor(((k + 0.5) * frames.length) / shown))),
          side: 480,
        },
      },
      ...convergenceSections(work.history),
    ],
  });
}

/** The frames' own names where they stay distinct as PNGs, and else numbers. */
function outputNames(count: number, files: readonly string[] = []): string[] {
  const own = files.map((name) => name.replace(/\.\w+$/, '.png'));
  if (new Set(own.map((name) => name.toLowerCase())).size === count) return own;
  return Array.from(
    { length: count },
    (_, t) => `${String(t + 1).padStart(Math.max(4, String(count).length), '0')}.png`,
  );
}
