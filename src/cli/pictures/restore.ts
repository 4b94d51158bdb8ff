// What `denoise` and `inpaint` share.

import { type Command, Option } from 'commander';
import { type Quality, restoreRules } from '../../image/quality.js';
import { jpegQuality, type WriteImageOptions } from '../../io/image/write-image.js';
import { greyIfPossible } from '../../jobs/picture-file.js';
import type { CommonFlags } from '../define.js';
import { checkOutputs, requireOutput } from '../destinations.js';
import { numberFlag } from '../flags.js';
import { writeBytes } from '../output-file.js';
import { type Section, sideBySide } from '../report/sections.js';
import { middleOf, type Picture } from './picture.js';
import { ARRAY_HELP, readPicture } from './read.js';
import { checkPictureFits, formatOf, writePicture } from './write.js';

export interface RestoreFlags extends CommonFlags {
  quality?: Quality;
  variable?: string;
  jpegQuality?: number;
}

const DETAIL = [160, 120] as const;

export function addRestoreFlags(command: Command): Command {
  const qualities = restoreRules.quality as readonly Quality[];
  return command
    .argument('[file]', 'a PNG, a JPEG, or an array such as .npy; "-" is standard input', '-')
    .addOption(new Option('--quality <level>', 'trades time for detail; by default balanced').choices(qualities))
    .option(
      '--jpeg-quality <number>',
      'of a JPEG that is written, from 1 to 100 (default: 95)',
      numberFlag(jpegQuality),
    )
    .option('--variable <name>', ARRAY_HELP);
}

/** Checks the outputs, and reads the picture. */
export async function readDamaged(file: string, flags: RestoreFlags, mask?: string): Promise<Picture> {
  requireOutput(flags.output, flags.report);
  await checkOutputs(flags, [file, mask], { output: 'picture' });
  const [picture] = greyIfPossible([await readPicture(file, { variable: flags.variable }, true)]);
  checkPictureFits(flags.output, picture);
  return picture;
}

/** Nothing if no picture's file is to be written. */
export function encodingOf(flags: RestoreFlags): WriteImageOptions | undefined {
  const format = flags.output === undefined ? undefined : formatOf(flags.output);
  return format && { format, quality: flags.jpegQuality };
}

export async function writeRestored(
  { output }: RestoreFlags,
  { picture, bytes }: { picture: Picture; bytes?: Uint8Array },
): Promise<void> {
  if (output !== undefined) await (bytes ? writeBytes(output, bytes) : writePicture(output, picture));
}

export function beforeAndAfter(before: Picture, after: Picture, caption?: string): Section[] {
  const whole = sideBySide('Before and after', caption, { Before: before, After: after });
  if (before.width < 2 * DETAIL[0] && before.height < 2 * DETAIL[1]) return [whole];
  const detail = { Before: middleOf(before, ...DETAIL), After: middleOf(after, ...DETAIL) };
  return [whole, sideBySide('Detail', 'The middle of the picture, enlarged.', detail)];
}
