// `--save-model` and `--model`.

import { type Command, Option } from 'commander';
import { LowRankError } from '../core/errors.js';
import { type Filed, formatIn, toModelFile } from '../core/model-file.js';
import { loadModel, type Model } from '../load-model.js';
import { readBytes } from './files.js';
import { naming } from './input.js';
import { writeBytes } from './output-file.js';

export interface ModelFlags {
  model?: string;
  saveModel?: string;
}

/** @param fitting - The options that only fitting takes. */
export function addModelFlags(command: Command, applies: string, fitting: readonly string[]): void {
  command
    .option('--save-model <file>', 'write the fitted model, as JSON')
    .addOption(
      new Option('--model <file>', `fit nothing, and ${applies} with a saved model`).conflicts([
        'saveModel',
        'method',
        ...fitting,
      ]),
    );
}

export async function writeModel({ saveModel }: ModelFlags, model: Filed): Promise<void> {
  if (saveModel === undefined) return;
  await writeBytes(saveModel, new TextEncoder().encode(`${JSON.stringify(toModelFile(model))}\n`));
}

/** Reads what `--save-model` wrote, or a model that a program stored. */
export async function readModel<Format extends Model['format']>(
  { model: path }: ModelFlags,
  ...formats: [Format, ...Format[]]
): Promise<{ model?: Extract<Model, { format: Format }> }> {
  if (path === undefined) return {};
  const text = new TextDecoder().decode(await readBytes(path));
  return naming(path, () => {
    const file = parse(text);
    return { model: loadModel(file, formats.find((format) => format === formatIn(file)) ?? formats[0]) };
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new LowRankError(
      'INVALID_MODEL',
      'This is not a saved model, or it is cut short. Give what --save-model wrote.',
    );
  }
}
