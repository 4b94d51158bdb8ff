import type { Matrix } from '../core/matrix.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { Cleaning } from './low-rank/cleaning.js';

type RepresentationDetails = Cleaning & {
  /** The rank of the coefficients. */
  rank: number;
  /** Its value at each iteration. */
  objective: Float64Array;
};

/** What only one method gives, by method. A method that is not listed gives nothing. */
export interface ClusterDetails {
  auto: {
    /** `'neighbors'`, `'exact subspaces'`, or the candidate with the largest share of the graph. */
    graph: string;
    /** How clearly each candidate showed the clusters. */
    eigengaps: Record<string, number>;
    /** How many of the samples the graph was built on. */
    samples: number;
    /** Whether the labels were refitted as a mixture. */
    mixture: boolean;
    /** Whether the columns were standardised. */
    standardized: boolean;
  };
  'k-means': { standardized: boolean };
  'l2-graph': { features: number };
  s3comp: { dropout: number; draws: number };
  /** With `outliers`: the gross errors. */
  ssc: { errors?: Matrix };
  lrr: RepresentationDetails;
  lrrsc: RepresentationDetails;
  arm: RepresentationDetails;
  nlrr: Cleaning & { basis: Matrix; codes: Matrix };
  'coupled-lrr': { similarity: SparseMatrix; gaps: Float64Array };
}

/** One sample, or samples that are all zero, need no method, and leave the details empty. */
export type DetailsOf<Method> = (Method extends keyof ClusterDetails ? ClusterDetails[Method] : unknown) &
  Record<string, unknown>;
