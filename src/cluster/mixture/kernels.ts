import { vectorAddress } from '../../linalg/dense/layout.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';

/**
 * The expectation step of a mixture of angular normal distributions. `forms` holds xᵀΣ⁻¹x for each sample and component,
 * and receives the weights of the next scatter matrices. Returns the log-likelihood.
 */
export function assignDirections(labels: Indices, sizes: View, forms: View, priors: View, dimensions: number): number {
  const { rows: n, cols: k } = forms;
  if (!forms.isPacked || labels.length !== n) throw new RangeError('Expected packed forms and a label a sample');
  // biome-ignore format: inputs, then outputs
  return scoped(() => kernels().assignDirections(
    n, k, dimensions, vectorAddress(priors, k), forms.address,
    vectorAddress(sizes, k), labels.address, allocateVector(k).address,
  ));
}
