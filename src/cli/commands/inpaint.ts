import type { Command } from 'commander';
import { plural } from '../../io/failure.js';
import { inpaintPicture } from '../../jobs/inpaint.js';
import { percent } from '../../jobs/words.js';
import { present } from '../answer.js';
import { defineCommand } from '../define.js';
import { nameOf } from '../files.js';
import { describePicture, highlighted } from '../pictures/picture.js';
import { readMask } from '../pictures/read.js';
import {
  addRestoreFlags,
  beforeAndAfter,
  encodingOf,
  type RestoreFlags,
  readDamaged,
  writeRestored,
} from '../pictures/restore.js';
import { sideBySide } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends RestoreFlags {
  mask?: string;
}

export function inpaint(program: Command): void {
  const command = defineCommand(program, 'inpaint', {
    summary: 'fill the missing pixels of a picture',
    description: 'Fills scratches, text and scattered missing pixels from similar patches elsewhere in the picture.',
    writes: 'the picture, as PNG, JPEG or .npy',
    examples: ['lowrank inpaint scan.png --mask scratches.png -o restored.png'],
  })
    .option('--mask <file>', 'a picture that is black but for the pixels to fill (default: fill the transparent ones)')
    .action(run);
  addRestoreFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const before = await readDamaged(file, flags, flags.mask);
  const inpainted = await inpaintPicture(before, {
    engine: new Work(flags).pictures(),
    mask: flags.mask === undefined ? undefined : await readMask(flags.mask, before),
    quality: flags.quality,
    output: encodingOf(flags),
    name: nameOf(flags.mask ?? file),
  });
  await writeRestored(flags, inpainted);

  const { picture: after, holes, filled, warnings } = inpainted;
  await present(flags, {
    title: `${nameOf(file)}, inpainted`,
    summary: [
      `Read ${nameOf(file)}: ${describePicture(before)}.`,
      `Filled ${plural(filled, 'pixel')} (${percent(filled / holes.length)}).`,
    ],
    warnings,
    written: [flags.output],
    json: () => ({ width: after.width, height: after.height, filled }),
    sections: () => [
      ...beforeAndAfter(before, after),
      sideBySide('What was filled', undefined, {
        'Filled pixels, in yellow': highlighted(after, (p) => holes[p]),
        After: after,
      }),
    ],
  });
}
