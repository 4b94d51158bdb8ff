// The committee's members, as they are stored and as they sit in judgement.

import type { Seated } from '../kernels.js';

/** A member's numbers, outside Wasm memory. */
export interface StoredParameters extends Omit<Seated, 'parameters'> {
  parameters: Float64Array;
}

export interface Fitted {
  /** Fitted without each fold in turn. */
  seats: Seated[];
  whole?: StoredParameters;
}

export interface Voice {
  scale: number;
  /** What its opinion counts for: in each variable's density, in each number's prediction, and in a row's misfit. */
  say: Float64Array;
}

export interface Committee<Parameters = Seated> {
  members: (Voice & Parameters)[];
  /** What each number's own distribution counts for in its density, whatever the rest of the row. */
  aloneTrust: Float64Array;
  /** What the usual prior odds of a wrong number are multiplied by. */
  suspicion: number;
}
