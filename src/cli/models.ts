// `--save-model` and `--model`. A file holds the library's stored model beside the names of its columns, without which
// a table with the same columns in another order would get wrong answers.

import { type Command, Option } from 'commander';
import { LowRankError } from '../core/errors.js';
import { accepts } from '../core/options.js';
import { strings } from '../io/options.js';
import { loadModel, type Model } from '../load-model.js';
import { readBytes } from './files.js';
import { naming } from './input.js';
import { writeBytes } from './output-file.js';

export interface ModelFlags {
  model?: string;
  saveModel?: string;
}

const FORMAT = 'model-file';
const VERSION = 1;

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

export async function writeModel(
  { saveModel }: ModelFlags,
  model: { toJSON(): object },
  columns?: readonly string[],
): Promise<void> {
  if (saveModel === undefined) return;
  const file = { format: FORMAT, version: VERSION, columns, model: model.toJSON() };
  await writeBytes(saveModel, new TextEncoder().encode(`${JSON.stringify(file)}\n`));
}

/** Reads what `--save-model` wrote, or a model that a program stored, which has no names. */
export async function readModel<Format extends Model['format']>(
  { model: path }: ModelFlags,
  ...formats: [Format, ...Format[]]
): Promise<{ model?: Extract<Model, { format: Format }>; columns?: string[] }> {
  if (path === undefined) return {};
  const text = new TextDecoder().decode(await readBytes(path));
  return naming(path, () => {
    const file = parse(text);
    const load = (stored: unknown): Extract<Model, { format: Format }> =>
      loadModel(stored, formats.find((format) => format === (stored as Partial<Model> | null)?.format) ?? formats[0]);
    if (file?.format !== FORMAT) return { model: load(file) };
    if (file.version !== VERSION) throw invalid('The file is from a newer release. Upgrade lowrank.');
    if (file.columns !== undefined && !accepts(strings, file.columns))
      throw invalid('Its columns are not a list of names.');
    return { model: load(file.model), columns: file.columns as string[] | undefined };
  });
}

function parse(text: string): Record<string, unknown> | null {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid('This is not a saved model, or it is cut short. Give what --save-model wrote.');
  }
}

const invalid = (message: string): LowRankError => new LowRankError('INVALID_MODEL', message);
