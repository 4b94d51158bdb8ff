import { LowRankError } from '../../core/errors.js';
import {
  checkMethod,
  checkValue,
  count,
  flag,
  integer,
  nonNegative,
  positive,
  type Rule,
  type Rules,
} from '../../core/options.js';
import type { SamplesLike } from '../../core/samples.js';

interface StreamOptions {
  /** The number of clusters. */
  clusters: number;
  /** The size of the dictionary, which should exceed the sum of the subspaces' dimensions. Default 10 × clusters. */
  atoms?: number;
  /** Atoms to start from, a row each, in place of the support points of the warm-up. Their lengths do not matter. */
  dictionary?: SamplesLike;
  /** How many rows the first dictionary is fitted to, and how many are kept as a sample. Default max(1000, 5 × atoms). */
  warmup?: number;
  /** Whether to keep each row's code, which `labels()` needs. Without it memory is constant. Default true. */
  history?: boolean;
  /** The weight of the number of atoms in a code. Default 1e-3. */
  lambda?: number;
  /** The weight of half a code's squared length. Default 1. */
  ridge?: number;
  /** σ, the penalty of ADMM. Coefficients below √(2 lambda / penalty) are dropped. Default 2. */
  penalty?: number;
  /** A row's coding stops at this relative change. Default 1e-3. */
  tolerance?: number;
  /** Or after this many iterations. Default 100. */
  maxIterations?: number;
  /** Seeds the random choices. Default 0. */
  seed?: number;
}

interface RefitOptions {
  /** How many novel rows bring on a refit. Default 100. */
  period?: number;
  /** A unit row this far from every atom is novel. Default: the distance that a tenth of the warm-up exceeds. */
  delta?: number;
  /** In a refit, let the atoms stand for all past rows, rather than count as one novel row each. Default false. */
  weighted?: boolean;
}

/** `oensc` keeps its first dictionary. `oensc-s`, the default, refits it when new kinds of row arrive. */
export type OnlineClusteringOptions =
  (StreamOptions & { method: 'oensc' }) | (StreamOptions & RefitOptions & { method?: 'oensc-s' });

/** The options with their defaults filled in, as a checkpoint holds them. `delta` is absent until it is known. */
export type Settings = Required<Omit<StreamOptions & RefitOptions, 'dictionary' | 'delta'>> & {
  method: 'oensc' | 'oensc-s';
};

const CALLER = 'OnlineSubspaceClustering';

export const settingRules: Rules<Settings> = {
  method: ['oensc', 'oensc-s'],
  clusters: count,
  atoms: count,
  warmup: count,
  history: flag,
  lambda: nonNegative,
  ridge: nonNegative,
  penalty: positive,
  tolerance: nonNegative,
  maxIterations: count,
  seed: integer,
  period: count,
  weighted: flag,
};

const { method: _, period, weighted, ...common } = settingRules;
const dictionary: Rule = { expected: 'a matrix', accepts: (x) => typeof x === 'object' && x !== null };
const METHODS = {
  oensc: { rules: { ...common, dictionary } },
  'oensc-s': { rules: { ...common, dictionary, period, weighted, delta: nonNegative } },
};

export function checkStreamOptions(options: OnlineClusteringOptions): Settings['method'] {
  const method = checkMethod(options, METHODS, 'oensc-s', CALLER);
  checkValue(options?.clusters, count, 'clusters', CALLER);
  return method;
}

/** `given` is the number of atoms in the caller's dictionary, if there is one. */
export function settle(options: StreamOptions & RefitOptions, method: Settings['method'], given?: number): Settings {
  const { clusters, atoms = given ?? 10 * clusters, warmup = Math.max(1000, 5 * atoms) } = options;
  const { history = true, lambda = 1e-3, ridge = 1, penalty = 2, tolerance = 1e-3, maxIterations = 100 } = options;
  const { seed = 0, period = 100, weighted = false } = options;
  const refuse = (message: string): LowRankError => new LowRankError('INVALID_OPTION', message);
  if (atoms !== (given ?? atoms)) throw refuse(`atoms is ${atoms}, but dictionary has ${given} rows. Leave atoms out.`);
  if (atoms < clusters) throw refuse(`${atoms} atoms cannot tell ${clusters} clusters apart. Use more atoms.`);
  if (warmup <= atoms) throw refuse(`warmup is ${warmup}, but must exceed the ${atoms} atoms that are fitted to it.`);
  // biome-ignore format: the order of settingRules
  return {
    method, clusters, atoms, warmup, history, lambda, ridge, penalty, tolerance, maxIterations, seed, period, weighted,
  };
}
