import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildPlayground, serve } from '../../scripts/build-playground.js';
import { readImage, readMatrix, writeImage, writeMatrix } from '../../src/io/index.js';
import { describeInBrowser } from '../support/browser.js';

const file = (name: string, contents: string | Uint8Array) => ({ name, mimeType: '', buffer: Buffer.from(contents) });
const range = (length: number) => [...Array(length).keys()];

async function settled(page: Page): Promise<string> {
  await page.waitForSelector('[data-state=done], [data-state=failed]', { timeout: 100_000 });
  return page.innerText('#message');
}

async function give(page: Page, ...files: ReturnType<typeof file>[]): Promise<string> {
  await page.setInputFiles('#picker', files);
  return settled(page);
}

async function download(page: Page, button = '#download') {
  const [saved] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return file(saved.suggestedFilename(), readFileSync(await saved.path()));
}

const shows = (page: Page, selector: string, text: string) =>
  page.locator(selector, { hasText: text }).waitFor({ timeout: 100_000 });

/** The root mean square difference between the colours of two PNG or JPEG files. */
function distance(a: Uint8Array, b: Uint8Array): number {
  const [x, y] = [a, b].map((bytes) => readImage(bytes).data.filter((_, k) => k % 4 < 3));
  return Math.sqrt(x.reduce((sum, value, k) => sum + (value - y[k]) ** 2, 0) / x.length);
}

describeInBrowser('playground', (open) => {
  let folder: string;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    // Inside the package, so that a program saved there can import it by name.
    folder = mkdtempSync('build/playground-test-');
    await buildPlayground(join(folder, 'below/the/root'));
    server = await serve(folder, 0);
  });
  afterAll(async () => {
    await server?.stop();
    rmSync(folder, { recursive: true });
  });
  const visit = (job: string, options = {}) => open(`${server.url}below/the/root/#${job}`, options);

  /** Runs the page's program in Node, which must write what the page offers for download. That is returned. */
  async function checkProgram(page: Page, ...inputs: ReturnType<typeof file>[]): Promise<Buffer> {
    const cwd = mkdtempSync(join(folder, 'run-'));
    mkdirSync(join(cwd, 'frames'));
    for (const { name, buffer } of inputs) writeFileSync(join(cwd, name), buffer);
    writeFileSync(join(cwd, 'program.js'), await page.innerText('#code'));
    execFileSync(process.execPath, ['program.js'], { cwd });
    const { name, buffer } = await download(page);
    expect(readFileSync(join(cwd, name)).equals(buffer)).toBe(true);
    return buffer;
  }
  const checkSampleProgram = async (page: Page) => checkProgram(page, await download(page, '#source button'));

  test('the eight typos of the first sample are found, and nothing else', async () => {
    const page = await visit('');
    expect(await settled(page)).toBe('8 suspect cells among 1,600');
    const rows = await page.locator('tr:has(del) th').allInnerTexts();
    expect(rows).toEqual([12, 38, 65, 91, 119, 142, 164, 189].map((row) => `row ${row}`));
    expect(await page.innerText('#time')).toMatch(/^[\d.]+ m?s$/);
    await checkSampleProgram(page);

    await page.getByLabel('Threshold').fill('200');
    await shows(page, '#message', '1 suspect cell among');
    await page.getByLabel('Threshold').fill('-1');
    await shows(page, '[data-state=failed] #message', 'threshold');
  });

  test('holes are filled in a sample, a dropped table and ratings', async () => {
    const page = await visit('holes');
    expect(await settled(page)).toMatch(/^Filled [\d,]+ holes/);
    expect(readMatrix(await checkSampleProgram(page)).matrix.data.some(Number.isNaN)).toBe(false);

    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(['a,b,c\n1,2,3\n2,4,6\n3,,9\n'], 'dropped.csv'));
      document.querySelector('h2')?.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    });
    await shows(page, '#message', 'Filled 1 hole,');
    expect(await page.innerText('ins')).toBe('6');

    const ratings = file('ratings.csv', 'userId,movieId,rating\n1,1,1\n1,2,2\n2,1,2\n2,2,4\n3,1,3\n');
    expect(await give(page, ratings)).toMatch(/^Filled 1 hole,/);
    const lastCell = String(await checkProgram(page, ratings))
      .split(',')
      .at(-1);
    expect(Number(lastCell)).toBeCloseTo(6, 4);
  });

  test("alpha starts at UCA's choice, follows the keyboard, and goes back", async () => {
    const page = await visit('contrast');
    await page.getByRole('button', { name: 'Mouse proteins' }).click();
    expect(await settled(page)).toBe('270 rows against a background of 135');
    const chosen = await checkSampleProgram(page);
    const mark = page.getByRole('button', { name: /^UCA: 3\.\d+$/ });
    expect(await mark.getAttribute('aria-pressed')).toBe('true');

    await page.getByRole('slider', { name: 'Alpha' }).press('End');
    await shows(page, '#code', '{ alpha: 1000 }');
    expect((await download(page)).buffer.equals(chosen)).toBe(false);
    await mark.press('Enter');
    await shows(page, '#view', 'α chosen by UCA');
    expect((await download(page)).buffer.equals(chosen)).toBe(true);
  });

  test('two files are a target and a background, if their columns agree', async () => {
    const page = await visit('contrast');
    const table = (name: string, header: string, rows: number) =>
      file(name, [header, ...range(rows).map((i) => [1, 2, 3].map((j) => Math.sin(i * i * j)))].join('\n'));
    const [target, background] = [table('cases.csv', 'a,b,c', 30), table('controls.csv', 'a,b,c', 20)];
    expect(await give(page, target, background)).toBe('30 rows against a background of 20');
    await checkProgram(page, target, background);
    expect(await give(page, target, table('other.csv', 'a,c,b', 20))).toMatch(/same columns in the same order/);
    expect(await give(page, target)).toMatch(/No text column of cases.csv/);
  });

  test('both samples are clustered', async () => {
    const page = await visit('clusters');
    expect(await settled(page)).toBe('500 rows in 10 clusters');
    expect(await page.locator('.gallery canvas').count()).toBe(10);
    await page.getByRole('button', { name: 'Crossing lines' }).click();
    expect(await settled(page)).toBe('400 rows in 4 clusters, matching “Line” in 100% of rows');
    await checkSampleProgram(page);
  });

  test('denoising shows progress, can be cancelled and run again, and removes most of the noise', async () => {
    const page = await visit('denoise');
    await page.waitForSelector('#progress[value]', { timeout: 100_000 });
    await page.getByRole('button', { name: 'Cancel' }).click();
    expect(await page.innerText('#message')).toBe('Cancelled.');
    await page.getByRole('button', { name: 'Run again' }).click();
    expect(await settled(page)).toBe('Denoised 450 × 300 pixels');
    expect(distance((await download(page)).buffer, readFileSync('playground/samples/cat.jpg'))).toBeLessThan(10);

    const divider = page.getByRole('slider', { name: /Divider/ });
    await divider.press('End');
    expect(await page.locator('.before-side').evaluate((side) => getComputedStyle(side).clipPath)).toMatch(/ 0% /);
    await page.locator('.compare').click({ position: { x: 1, y: 100 } });
    expect(await divider.inputValue()).toBe('0');

    const small = file('small.png', writeImage(range(24).map((i) => range(24).map((j) => 99 + ((i * i * j) % 17)))));
    await give(page, small);
    await checkProgram(page, small);
  });

  test('transparent and painted pixels are mended', async () => {
    const page = await visit('inpaint');
    expect(await settled(page)).toMatch(/^Filled/);
    expect(distance((await download(page)).buffer, readFileSync('playground/samples/coffee.jpg'))).toBeLessThan(5);

    const data = range(32 * 32).flatMap((k) => (k === 500 ? [0, 0, 0, 0] : [90, 120, 150, 255]));
    const pricked = file('pricked.png', writeImage({ width: 32, height: 32, data }));
    expect(await give(page, pricked)).toMatch(/^Filled 1 pixel,/);
    expect([...readImage(await checkProgram(page, pricked)).data.subarray(2000, 2004)]).toEqual([90, 120, 150, 255]);

    await page.locator('.compare').click({ position: { x: 100, y: 100 } });
    await shows(page, '#message', 'pixels,');
    await page.getByRole('button', { name: 'Clear my strokes' }).click();
    await shows(page, '#message', 'Filled 1 pixel,');
  });

  test('a clip is split, whether it is pictures, an array or a video', async () => {
    const page = await visit('video');
    expect(await settled(page)).toBe('Split 36 frames of 192 × 128 pixels');
    await page.waitForFunction(() => document.querySelector<HTMLInputElement>('.transport input')?.value !== '0');

    const frames = range(12).map((t) =>
      range(8).map((i) => range(36).map((j) => (i < 3 && j - (j % 3) === 3 * t ? 250 : 100))),
    );
    const empty = writeImage(range(8).map(() => Array(36).fill(100)));
    const pictures = frames.map((frame, t) => file(`${t + 10}.png`, writeImage(frame)));
    await give(page, ...pictures);
    const inFolder = pictures.map((picture) => ({ ...picture, name: `frames/${picture.name}` }));
    expect(distance(await checkProgram(page, ...inFolder), empty)).toBe(0);

    const array = file(
      'clip.npy',
      writeMatrix({ matrix: frames.map((frame) => frame.flat()), shape: [12, 8, 36] }, { format: 'npy' }),
    );
    await give(page, array);
    expect(distance(await checkProgram(page, array), empty)).toBe(0);

    // The same frames twice over, as Chromium's MediaRecorder saved them: the file does not state its length.
    await page.setInputFiles('#picker', 'test/fixtures/passing-square.webm');
    expect(await settled(page)).toBe('Split 48 frames of 36 × 8 pixels');
    expect(distance((await download(page)).buffer, empty)).toBeLessThan(4);
    expect(await give(page, { ...file('broken.mp4', 'no video'), mimeType: 'video/mp4' })).toMatch(
      /cannot play broken.mp4/,
    );
  });

  test("a bad file gets the library's message, and a user's text stays text", async () => {
    const page = await visit('wrong-cells');
    const ragged = 'a,b,c\n1,2,3\n4,5\n6,7,8\n';
    const message = await give(page, file('ragged.csv', ragged));
    expect(message).toMatch(/line 3/i);
    expect(() => readMatrix(ragged)).toThrow(message);
    expect(await page.isVisible('#download')).toBe(false);
    expect(await page.isVisible('#outcome')).toBe(false);

    const odd = file("it's <u>.csv", ['<u>a</u>,b', ...range(20).map((i) => `${i},${2 * i + (i % 3)}`)].join('\n'));
    expect(await give(page, odd)).toMatch(/among 40$/);
    expect(await page.innerText('thead th')).toBe('<u>a</u>');
    expect(await page.locator('u').count()).toBe(0);
    expect(await page.innerText('#code')).toContain("readFileSync('it\\'s <u>.csv')");
  });

  test('a dark phone shows each kind of view without scrolling sideways, and the keyboard reaches the jobs', async () => {
    const page = await visit('', { viewport: { width: 340, height: 700 }, colorScheme: 'dark' });
    for (const title of ['Find wrong cells', 'Fill holes', 'Contrast two sets']) {
      await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
      await shows(page, 'h2', title);
      await settled(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    }
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(17, 19, 24)');
  });
});
