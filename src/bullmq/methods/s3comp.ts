// One pass of S3COMP: the caller draws the atoms, and each worker codes its shard with them.

import { codeOnAtoms, DrawnCodes, type PursuitSettings } from '../../cluster/greedy/draws.js';
import { DEFAULT_LAMBDA, drawAtoms, planDraws, s3comp } from '../../cluster/greedy/s3comp.js';
import { pursuitGraph, pursuitLimits } from '../../cluster/greedy/ssc-omp.js';
import { LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions } from '../../core/options.js';
import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { SubspaceClusteringOptions } from '../../index.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { fromMatrix, load } from '../../linalg/dense/transfer.js';
import { allocate, scoped } from '../../wasm/arena.js';
import { type ShardedTable, tableTask } from '../table.js';

/** The options of method `s3comp`, but for those of further passes and of the cut. */
export type S3compGraphOptions = Omit<
  Extract<SubspaceClusteringOptions, { method: 's3comp' }>,
  'method' | 'clusters' | 'extraVectors' | 'maxIterations' | 'tolerance' | 'borrow'
>;

export interface S3compGraph {
  /** n × n: row i holds the weights with which the other samples rebuild sample i. */
  coefficients: SparseMatrix;
  /** n × n, symmetric and non-negative: the graph to give to `spectralClustering`. */
  affinity: SparseMatrix;
}

interface Coding {
  /** The samples that any draw keeps, and their numbers. */
  pool: Matrix;
  numbers: Int32Array;
  draws: Int32Array[];
  tops: number[];
  settings: PursuitSettings;
}

/** The affinity has up to two entries for each coefficient, and indexes them with 32 bits. */
const MOST_COEFFICIENTS = 0x3fff_ffff;

export const codingTask = tableTask('s3comp', (source, { pool, numbers, draws, tops, settings }: Coding, index) => {
  const [X, allAtoms] = [toUnitRows(load(source)), toUnitRows(fromMatrix(pool))];
  const places = new Map(Array.from(numbers, (number, place) => [number, place]));
  const codes = new DrawnCodes(X.rows, draws.length, settings.sparsity);
  for (const [t, draw] of draws.entries()) {
    if (draw.length === 0) continue;
    scoped(() => {
      const picks = draw.map((number) => places.get(number) as number);
      const atoms = gatherRows(allocate(draw.length, X.cols), allAtoms, picks);
      codeOnAtoms(codes, t, { X, top: tops[index], atoms, draw }, settings);
    });
  }
  return { atoms: codes.atoms, values: codes.values };
});

export async function graphOfShards(table: ShardedTable, options: S3compGraphOptions): Promise<S3compGraph> {
  const { clusters, extraVectors, maxIterations, tolerance, borrow, ...rules } = s3comp.rules;
  checkOptions(options, rules, 's3compGraph');
  await table.survey({ holes: false });
  const n = table.rows;
  const plan = planDraws(n, options);
  const settings = { ...pursuitLimits(n, options), damping: options.lambda ?? DEFAULT_LAMBDA, persist: true };
  if (n * plan.draws * settings.sparsity > MOST_COEFFICIENTS) {
    throw new LowRankError(
      'TOO_LARGE',
      `${n} samples, in ${plan.draws} draws with a sparsity of ${settings.sparsity}, give more coefficients than a graph can hold. Lower draws or sparsity.`,
    );
  }

  const draws = drawAtoms(n, plan, new Random(options.seed));
  const numbers = Int32Array.from(new Set(draws.flatMap((draw) => [...draw]))).sort();
  const codes = new DrawnCodes(n, draws.length, settings.sparsity);
  if (n > 1 && numbers.length > 0) {
    const coding = { pool: await table.gather(numbers), numbers, draws, tops: table.tops, settings };
    await table.map(codingTask, coding, ({ atoms, values }, index) => {
      const slot = codes.firstSlot(table.tops[index], 0);
      codes.atoms.set(atoms, slot);
      codes.values.set(values, slot);
    });
  }
  return pursuitGraph(codes.average(options.average ?? 'draws'), options) as S3compGraph;
}
