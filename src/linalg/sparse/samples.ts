// The door for methods to which a cell that is not stored is 0.

import { LowRankError } from '../../core/errors.js';
import { requireColumns } from '../../core/input.js';
import { type Features, readSamples, type SampleSource } from '../../core/samples.js';
import { isSparse, type SparseSource } from '../../core/sparse-input.js';
import { isFileTable } from '../../core/table/forms.js';
import { inspectSampleOperand } from './operand.js';

/** `copyRow` spells a row out, so whatever takes dense samples takes these too. */
export interface SparseSamples extends SampleSource, SparseSource {}

export function areSparse(source: SampleSource): source is SparseSamples {
  return isSparse(source);
}

/** `inspectSamples` for an argument that may be sparse. */
export function inspectSamplesOrSparse(x: unknown, name: string, fitted?: Features): SampleSource {
  const source = readSamplesOrSparse(x, name, fitted?.columns);
  return fitted ? requireColumns(source, fitted.cols) : source;
}

/** Likewise, without a check of the width. */
export function readSamplesOrSparse(x: unknown, name: string, wanted?: readonly string[]): SampleSource {
  const file = isFileTable(x) ? x : undefined;
  if (!isSparse(file?.matrix ?? x)) return readSamples(x, name, wanted);
  if (file && 'format' in file && file.format === 'ratings') {
    throw new LowRankError(
      'MISSING_VALUES',
      `${name} holds ratings, so its other cells are missing. Fill them with completeMatrix, or pass ${name}.matrix to count them as 0.`,
    );
  }
  const fitted = wanted && file?.columns && { cols: wanted.length, columns: wanted };
  const source = inspectSampleOperand(x, name, fitted) as Omit<SparseSamples, 'copyRow'>;
  const { cols, indptr, indices, data } = source;
  const copyRow = (i: number, target: Float64Array, offset: number): void => {
    target.fill(0, offset, offset + cols);
    for (let p = indptr[i]; p < indptr[i + 1]; p++) target[offset + indices[p]] = data[p];
  };
  return { ...source, copyRow };
}
