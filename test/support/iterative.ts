import { expect, test } from 'vitest';

/** What every iterative method promises. */
export function testIterativeContract(solve, x, options) {
  test('reports the iteration cap instead of throwing', () => {
    const capped = solve(x, { ...options, maxIterations: 1 });
    expect(capped).toMatchObject({
      converged: false,
      iterations: 1,
      warnings: [expect.stringContaining('maxIterations')],
    });
    expect(capped.residual).toBeGreaterThan(0);
  });
}
