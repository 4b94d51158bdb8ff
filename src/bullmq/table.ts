// A table whose rows lie in many files.

import { describe, LowRankError } from '../core/errors.js';
import { inspectMatrix, type MatrixSource } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { readMatrix } from '../io/read.js';
import type { ReadOptions } from '../io/types.js';
import { denseOf } from '../io/write.js';
import { load, loadWithMissing } from '../linalg/dense/transfer.js';
import type { Task } from '../linalg/tasks.js';
import { scoped } from '../wasm/arena.js';
import type { RunStep } from './flows.js';
import type { Shard } from './protocol.js';

/** The files that hold a table's rows, in order, by their paths in the data folder. */
export type Shards = readonly string[];

export interface ShardOptions {
  /** How to read each shard: the options of `readMatrix`. */
  read?: ReadOptions;
  /** Stops the call, and withdraws the jobs that have not begun. */
  signal?: AbortSignal;
}

interface Layout {
  rows: number;
  cols: number;
  columns: string[] | undefined;
}

export type TableTask<Input, Result> = Task<Shard<{ read?: ReadOptions; input: Input }>, Layout & { result: Result }>;

/** A task on a shard's matrix. The result comes with the shard's layout, for `ShardedTable` to check. */
export function tableTask<Input, Result>(
  name: string,
  work: (source: MatrixSource, input: Input, index: number) => Result,
): TableTask<Input, Result> {
  return {
    name,
    run({ bytes, path, input: { read, input } }, index) {
      const table = readMatrix(bytes, read);
      const source = inspectMatrix(denseOf(table), path);
      const result = scoped(() => work(source, input, index));
      return { rows: source.rows, cols: source.cols, columns: table.columns, result };
    },
  };
}

export const surveyTask = tableTask('survey', (source, { holes }: { holes: boolean }) => {
  if (holes) loadWithMissing(source);
  else load(source);
});

/** Its input lists the rows that are wanted of each shard. */
export const gatherTask = tableTask('gather', (source, wanted: number[][], index) => copyRows(source, wanted[index]));

export function copyRows(source: MatrixSource, rows: readonly number[]): Float64Array {
  const cells = new Float64Array(rows.length * source.cols);
  for (const [i, row] of rows.entries()) source.copyRow(row, cells, i * source.cols);
  return cells;
}

export class ShardedTable {
  readonly shards: Shards;
  /** The number of each shard's first row, and then the number of rows. Known after the first pass. */
  readonly tops = [0];
  private first?: Layout & { shard: string };
  private readonly runStep: RunStep;
  private readonly read?: ReadOptions;

  constructor(shards: Shards, name: string, runStep: RunStep, read?: ReadOptions) {
    if (!Array.isArray(shards) || shards.length === 0 || !shards.every((shard) => typeof shard === 'string')) {
      throw new LowRankError('INVALID_SHAPE', `${name} must be an array of one or more paths in the data folder.`);
    }
    this.shards = [...shards];
    this.runStep = runStep;
    this.read = read;
  }

  get rows(): number {
    return this.tops[this.tops.length - 1];
  }

  get cols(): number {
    return this.first?.cols ?? 0;
  }

  /** The columns' names, if the first shard has them. */
  get columns(): string[] | undefined {
    return this.first?.columns;
  }

  /** The index of the shard that holds a row. */
  shardOf(row: number): number {
    let [low, high] = [0, this.shards.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.tops[middle] <= row) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Holds this table to the columns of one that has been read. */
  likewise(other: ShardedTable): this {
    this.first = other.first;
    return this;
  }

  /** One pass over the shards. */
  map<Input, Result>(
    task: TableTask<Input, Result>,
    input: Input,
    merge: (result: Result, index: number) => void,
  ): Promise<void> {
    return this.runStep(task, this.shards, { read: this.read, input }, ({ result, ...layout }, index) => {
      this.check(layout, index);
      merge(result, index);
    });
  }

  /** Counts the rows. Refuses infinite cells, and without `holes` missing ones. */
  survey(cells: { holes: boolean }): Promise<void> {
    return this.map(surveyTask, cells, () => {});
  }

  /** The rows with these ascending numbers. */
  async gather(rows: Int32Array): Promise<Matrix> {
    const wanted = this.shards.map((): number[] => []);
    for (const row of rows) {
      const index = this.shardOf(row);
      wanted[index].push(row - this.tops[index]);
    }
    const gathered = new Matrix(rows.length, this.cols);
    let filled = 0;
    await this.map(gatherTask, wanted, (cells) => {
      gathered.data.set(cells, filled);
      filled += cells.length;
    });
    return gathered;
  }

  private check(layout: Layout, index: number): void {
    const shard = JSON.stringify(this.shards[index]);
    this.first ??= { ...layout, shard };
    const { first } = this;
    const unlike = (own: string | number, usual: string | number): LowRankError =>
      new LowRankError(
        'INVALID_SHAPE',
        `Shard ${shard} has ${own}, but ${first.shard} has ${usual}. Give all shards the same columns, or choose them with read.columns.`,
      );
    if (layout.cols !== first.cols) throw unlike(`${layout.cols} columns`, first.cols);
    const odd = layout.columns?.findIndex((name, j) => first.columns && name !== first.columns[j]) ?? -1;
    if (odd >= 0) throw unlike(`${describe(layout.columns?.[odd])} as column ${odd}`, describe(first.columns?.[odd]));

    this.tops[index + 1] ??= this.tops[index] + layout.rows;
    if (this.tops[index + 1] !== this.tops[index] + layout.rows) {
      throw new LowRankError('INVALID_FILE', `Shard ${shard} changed during the run. Run again once it is complete.`);
    }
  }
}
