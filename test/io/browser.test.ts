import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { A, fixture } from './fixture.js';

test('the entry bundles for browsers, and runs without any global of Node', () => {
  const options = { bundle: true, platform: 'browser', globalName: 'io', write: false, logLevel: 'silent' } as const;
  const [{ text }] = buildSync({ entryPoints: ['src/io/index.ts'], ...options }).outputFiles;
  const io = runInNewContext(`${text}; io`, { TextDecoder, TextEncoder });

  for (const name of ['pandas.csv', 'pandas.xlsx', 'pandas.jsonl', 'big-endian.mat']) {
    const again = io.writeMatrix(io.readMatrix(fixture(name)), { format: 'xlsx' });
    expect([...io.readMatrix(again).matrix.data]).toEqual(A.flat());
  }
  expect(io.readImage(io.writeImage(io.readImage(fixture('grey.jpg'))))).toMatchObject({ width: 13, height: 9 });
});

describeInBrowser('Chromium', (open) => {
  test('reads CSV from shared memory, which its TextDecoder refuses', async () => {
    const [{ text }] = buildSync({
      entryPoints: ['src/io/index.ts'],
      bundle: true,
      globalName: 'io',
      write: false,
    }).outputFiles;
    const page = await open('about:blank');
    await page.addScriptTag({ content: text });
    const cells = await page.evaluate(() => {
      // The one way to shared memory in a page that is not isolated.
      const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
      const bytes = new Uint8Array(buffer).fill(10);
      bytes.set(new TextEncoder().encode('a,b\n1,2\n3,4'));
      return [bytes, buffer].map((shared) => [...io.readMatrix(shared).matrix.data]);
    });
    expect(cells).toEqual(new Array(2).fill([1, 2, 3, 4]));
  });
});
