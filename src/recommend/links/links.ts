import type { Storable } from '../../core/stored.js';
import type { Cells } from '../../linalg/sparse/compressed.js';
import type { Row } from '../histories.js';

/** Someone's likings with their weights. `user` says that they are just that row of X. */
export interface Profile extends Row {
  user?: number;
}

/**
 * The L2-graph over items, B = I − P·diag(1 / diag P) with P = (XᵀX + λI)⁻¹, in a form that need not hold it.
 * Its diagonal is never asked for, since nobody is offered what they have.
 */
export interface Links {
  readonly form: 'items' | 'users' | 'factors';
  readonly lambda: number;
  readonly rank?: number;
  /** out ← profile·B, but for the profile's own items. */
  score(out: Float64Array, profile: Profile): void;
  /** B[i, item] for each i of `from`. */
  into(item: number, from: ArrayLike<number>): Float64Array;
  fields(): Record<string, Storable>;
}

/** The worth of a candidate on held-back events; more is better. */
export type Judge = (links: Links) => number;

export interface Choice {
  /** The best candidate. Without a judge, the usual one. */
  links: Links;
  /** The same with the held-back likings put back. */
  refit(X: Cells): Links;
}
