import type { Command } from 'commander';
import { nonNegative } from '../../core/options.js';
import { denoisePicture, describeNoise, inLevels } from '../../jobs/denoise.js';
import { levelOf } from '../../jobs/picture-file.js';
import { present } from '../answer.js';
import { defineCommand } from '../define.js';
import { nameOf } from '../files.js';
import { numberFlag } from '../flags.js';
import { describePicture } from '../pictures/picture.js';
import {
  addRestoreFlags,
  beforeAndAfter,
  encodingOf,
  type RestoreFlags,
  readDamaged,
  writeRestored,
} from '../pictures/restore.js';
import { Work } from '../work.js';

interface Flags extends RestoreFlags {
  sigma?: number;
  strength?: number;
}

export function denoise(program: Command): void {
  const command = defineCommand(program, 'denoise', {
    summary: 'remove the noise from a picture',
    description: 'Measures the noise of a grey or colour picture, and removes it.',
    writes: 'the picture, as PNG, JPEG or .npy',
    examples: ['lowrank denoise night.jpg -o night-clean.jpg'],
  })
    .option(
      '--strength <factor>',
      'multiplies the noise; below 1 keeps more grain (default: 1)',
      numberFlag(nonNegative),
    )
    .option(
      '--sigma <level>',
      "take the noise to be white, with this deviation: out of 255, or in an array's units (default: measured)",
      numberFlag(nonNegative),
    )
    .action(run);
  addRestoreFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { sigma, strength, quality } = flags;
  const before = await readDamaged(file, flags);
  const engine = new Work(flags).pictures();
  const denoised = await denoisePicture(before, { engine, sigma, strength, quality, output: encodingOf(flags) });
  await writeRestored(flags, denoised);

  const { picture, noise, change, warnings } = denoised;
  await present(flags, {
    title: `${nameOf(file)}, denoised`,
    summary: [
      `Read ${nameOf(file)}: ${describePicture(before)}.`,
      ...(noise ? describeNoise(noise, before) : []),
      `Changed the pixels by ${Number(change.toPrecision(3))} (root mean square), where white is ${before.white / levelOf(before)}.`,
    ],
    warnings,
    written: [flags.output],
    json: () => ({ width: before.width, height: before.height, change, noise: noise && inLevels(noise, before) }),
    sections: () => beforeAndAfter(before, picture),
  });
}
