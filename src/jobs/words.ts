import type { Convergence } from '../core/iteration.js';
import { plural } from '../io/failure.js';
import type { Shown } from './findings.js';

export type Run = Convergence & { method: string };

/** Such as "pcp, 31 iterations". */
export function describeRun({ method, iterations, converged }: Run): string {
  return [method, iterations > 0 && plural(iterations, 'iteration'), !converged && 'not converged']
    .filter(Boolean)
    .join(', ');
}

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

const FOUND_DIGITS = 10;
const LEAST_DIGITS = 4;

/** Writes numbers with enough digits to tell these two apart, however large their offset. */
export function telling(a?: Shown, b?: Shown): (value?: Shown) => string {
  let digits = LEAST_DIGITS;
  if (typeof a === 'number' && typeof b === 'number' && a !== b) {
    const shared = Math.log10(Math.max(Math.abs(a), Math.abs(b)) / Math.abs(a - b));
    digits = Math.min(17, Math.max(digits, Math.ceil(shared) + 2));
  }
  return (value = '') => {
    if (typeof value === 'string' || String(value).length <= FOUND_DIGITS) return String(value);
    return String(Number(value.toPrecision(Math.min(17, Math.max(digits, Math.ceil(Math.log10(Math.abs(value))))))));
  };
}
