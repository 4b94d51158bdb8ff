import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { linesOf } from '../../src/jobs/lines.js';

test('lines are the same wherever the chunks end', async () => {
  const bytes = Buffer.from('a,°C\r\n1,2\r\n\r\n3,4\r5,6');
  for (let cut = 1; cut < bytes.length; cut++) {
    const lines = [];
    for await (const line of linesOf(Readable.from([bytes.subarray(0, cut), bytes.subarray(cut)]), 'log'))
      lines.push(line);
    expect(lines).toEqual(['a,°C', '1,2', '', '3,4', '5,6']);
  }
});
