// The job of robust PCA: a file in; its low-rank part and its gross errors, each laid out as the file is, out.

import { plural } from '../io/failure.js';
import type { TableLike } from '../io/write.js';
import { type OutliersFigure, outliersFigure } from '../plot/figures/outliers.js';
import type { RobustPcaOptions, RobustPcaResult } from '../robust/robust-pca.js';
import type { EngineOf } from './engine.js';
import { describeInput, type Input, type InputOptions, likeInput, type NamedBytes, openInput } from './samples/open.js';
import { columnNamesOf, rowNamesOf, withNames } from './samples/samples.js';
import { warningsOf } from './samples/warnings.js';
import { describeRun, percent } from './words.js';

export interface Decomposing extends InputOptions {
  engine: EngineOf<'robustPca'>;
  options?: RobustPcaOptions;
}

export interface Decomposed {
  input: Input;
  result: RobustPcaResult;
  /** How many cells have an error. */
  errors: number;
  /** The rows that have one, worst first. */
  worstRows: { row: string; 'size of its errors': number }[];
  /** What was read, and what was found. */
  summary: string[];
  warnings: string[];
  /** For `writeMatrix`. */
  table(part: 'lowRank' | 'sparse'): TableLike;
  /** Where the errors are. */
  map(): OutliersFigure;
}

const MOST_WORST_ROWS = 100;

export async function decomposeFile(file: NamedBytes, decomposing: Decomposing): Promise<Decomposed> {
  const { engine, options = {} } = decomposing;
  const input = openInput(file, decomposing);
  const result = await engine.robustPca(withNames(input), options);
  const { rank, sparse, rowScores } = result;
  const errors = sparse.data.reduce((sum, value) => sum + Number(value !== 0), 0);
  return {
    input,
    result,
    errors,
    worstRows: [...rowScores.keys()]
      .filter((i) => rowScores[i] > 0)
      .sort((a, b) => rowScores[b] - rowScores[a])
      .slice(0, MOST_WORST_ROWS)
      .map((i) => ({ row: input.rowName(i), 'size of its errors': rowScores[i] })),
    summary: [
      describeInput(input),
      `Found rank ${rank}, with errors in ${plural(errors, 'cell')} or ${percent(errors / sparse.data.length)} (${describeRun(result)}).`,
    ],
    warnings: warningsOf(result.notices, input),
    table: (part) => likeInput(input, result[part]),
    map: () => outliersFigure(result, { columns: columnNamesOf(input), rowNames: rowNamesOf(input) }),
  };
}
