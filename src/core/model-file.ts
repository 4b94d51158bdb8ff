// The file that the command saves: a stored model under `model`, beside the names of its `columns`.
// A model holds its names under its own checksum, and the file's must agree. The first models held none, and get the file's.

import { LowRankError } from './errors.js';
import { count, text } from './options.js';
import { sameNames } from './samples.js';
import { type ModelKind, parseStored, restore, StoredFields } from './stored.js';
import { distinctNames } from './table/forms.js';

const FORMAT = 'model-file';
const VERSION = 1;

export interface Filed {
  readonly columns?: readonly (string | { name: string })[];
  toJSON(): object;
}

interface Contents {
  format?: unknown;
  model?: Contents | null;
}

export function toModelFile(model: Filed): object {
  return { format: FORMAT, version: VERSION, columns: namesIn(model), model: model.toJSON() };
}

/** The format of the model that parsed JSON holds, in a file or bare. */
export function formatIn(json: unknown): unknown {
  const contents = json as Contents | null;
  return contents?.format === FORMAT ? contents.model?.format : contents?.format;
}

/** `restore`, for a model in a file or bare. */
export function restoreFiled<Model extends Filed>(json: unknown, kinds: readonly ModelKind<string, Model>[]): Model {
  const file = parseStored(json) as Contents | null | undefined;
  if (file?.format !== FORMAT) return restore(file, kinds);
  const fields = new StoredFields(file, VERSION);
  if (fields.number('version', count) > VERSION)
    throw new LowRankError('INVALID_MODEL', 'The file is from a newer release. Upgrade lowrank.');
  if (!fields.has('columns')) return restore(file.model, kinds);
  const columns = distinctNames(fields.list('columns', (items, key) => items.value<string>(key, text)));
  const model = restore(file.model, kinds, { columns });
  if (sameNames(namesIn(model) ?? [], columns)) return model;
  throw new LowRankError(
    'INVALID_MODEL',
    "The file's columns are not its model's: it was altered. Load an intact copy.",
  );
}

function namesIn({ columns }: Filed): string[] | undefined {
  return columns?.map((column) => (typeof column === 'string' ? column : column.name));
}
