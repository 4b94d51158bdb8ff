import { type Dictionary, MAX_GRAM_ORDER } from '../linalg/coding/dictionary.js';
import { gram } from '../linalg/dense/multiply.js';
import { allocate } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

/** The samples as atoms, with a new Gram matrix unless there are too many. */
export function sampleDictionary(X: View): Dictionary {
  return { atoms: X, gram: X.rows <= MAX_GRAM_ORDER ? gram(allocate(X.rows, X.rows), X) : undefined };
}

/** The doubles that a Gram matrix of these samples, or of a subset, may take. */
export function gramMemory(samples: number): number {
  const order = Math.min(samples, MAX_GRAM_ORDER);
  return order * order;
}
