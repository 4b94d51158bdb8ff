import type { Convergence } from '../core/iteration.js';
import { plural } from '../io/failure.js';

export type Run = Convergence & { method: string };

/** Such as "pcp, 31 iterations". */
export function describeRun({ method, iterations, converged }: Run): string {
  return [method, iterations > 0 && plural(iterations, 'iteration'), !converged && 'not converged']
    .filter(Boolean)
    .join(', ');
}

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
