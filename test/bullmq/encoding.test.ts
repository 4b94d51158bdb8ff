import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/bullmq/encoding.js';

test('plain data comes back as it was', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  });
  fc.assert(
    fc.property(anything, (value) => void expect(decode(encode(value))).toEqual(value)),
    { seed: 1, numRuns: 300 },
  );
  const parts = [Uint8Array.of(1), Float64Array.of(1, -0, Number.NaN).subarray(1), ['number', '1']];
  expect(decode(Buffer.from(encode(parts)))).toEqual(parts);
});
