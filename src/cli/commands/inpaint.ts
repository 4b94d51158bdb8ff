import type { Command } from 'commander';
import { LowRankError } from '../../core/errors.js';
import type { PixelImage } from '../../image/image.js';
import { plural } from '../../io/failure.js';
import { percent } from '../../jobs/words.js';
import { present } from '../answer.js';
import { defineCommand } from '../define.js';
import { nameOf } from '../files.js';
import { depthOf, describePicture, highlighted, type Picture } from '../pictures/picture.js';
import { readMask, transparentIn } from '../pictures/read.js';
import { addRestoreFlags, beforeAndAfter, type RestoreFlags, readDamaged } from '../pictures/restore.js';
import { writePicture } from '../pictures/write.js';
import { sideBySide } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends RestoreFlags {
  mask?: string;
}

export function inpaint(program: Command): void {
  const command = defineCommand(program, 'inpaint', {
    summary: 'fill the missing pixels of a picture',
    description: 'Fills scratches, text and scattered missing pixels from similar patches elsewhere in the picture.',
    writes: 'the picture, as PNG or .npy',
    examples: ['lowrank inpaint scan.png --mask scratches.png -o restored.png'],
  })
    .option('--mask <file>', 'a picture that is black but for the pixels to fill (default: fill the transparent ones)')
    .action(run);
  addRestoreFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { quality, output } = flags;
  const before = await readDamaged(file, flags, flags.mask);
  const { width, height, white } = before;
  const mask = flags.mask === undefined ? transparentIn(before) : await readMask(flags.mask, before);
  const holes = withMissing(mask, before);
  const filled = holes.reduce((sum, hole) => sum + hole, 0);
  if (filled === 0) {
    const cause =
      flags.mask === undefined ? 'has no transparent or missing pixels. Mark some with --mask' : 'marks no pixels';
    throw new LowRankError('INVALID_ENTRY', `There is nothing to fill: ${nameOf(flags.mask ?? file)} ${cause}.`);
  }

  const { data } = (await new Work(flags).run('inpaint', width * height, before, { mask, quality })) as PixelImage;
  // A pixel that has been filled must show.
  const opaque = (value: number, k: number): number => (k % 4 === 3 && holes[k >> 2] && !(value > 0) ? white : value);
  const after = { ...before, data: depthOf(before) === 4 ? (data as Float64Array).map(opaque) : data };
  if (output !== undefined) await writePicture(output, after);

  await present(flags, {
    title: `${nameOf(file)}, inpainted`,
    summary: [
      `Read ${nameOf(file)}: ${describePicture(before)}.`,
      `Filled ${plural(filled, 'pixel')} (${percent(filled / holes.length)}).`,
    ],
    written: [output],
    json: () => ({ width, height, filled }),
    sections: () => [
      ...beforeAndAfter(before, after),
      sideBySide('What was filled', undefined, {
        'Filled pixels, in yellow': highlighted(after, (p) => holes[p]),
        After: after,
      }),
    ],
  });
}

/** The mask, and the pixels that an array gives as NaN. */
function withMissing(mask: Uint8Array, picture: Picture): Uint8Array {
  const [holes, depth] = [mask.slice(), depthOf(picture)];
  for (let k = 0; k < picture.data.length; k++) if (Number.isNaN(picture.data[k])) holes[Math.floor(k / depth)] = 1;
  return holes;
}
