import { expect, test, vi } from 'vitest';
import * as engine from '../../src/image/index.js';
import { readImage, writeImage } from '../../src/io/index.js';
import { denoisePicture, describeNoise, previewDenoising } from '../../src/jobs/denoise.js';
import { inpaintPicture } from '../../src/jobs/inpaint.js';
import { openPicture } from '../../src/jobs/picture-file.js';
import { withTimeLeft } from '../../src/jobs/time-left.js';
import { mapPixels, pixelsOf, rmsError, scene, tinted, withNoise } from '../image/pictures.js';
import { fixture } from '../io/fixture.js';

const { profile } = readImage(fixture('profile.png'));
const layers = [...tinted(scene()).map((x, c) => withNoise(x, 10, c + 1)), mapPixels(scene(), () => 255)];
const shallow = writeImage({ ...pixelsOf(layers), profile });
const deep = writeImage({ ...pixelsOf(layers.map((x) => mapPixels(x, (v) => 257 * v))), profile, bitDepth: 16 });

test('a file of 16 bits keeps them and its profile, and its levels count to 255 as in any other', async () => {
  const run = (bytes, options) =>
    denoisePicture(openPicture(bytes), { engine, quality: 'fast', output: {}, ...options });
  const [eight, sixteen] = [await run(shallow, { sigma: 10 }), await run(deep, { sigma: 10 })];
  const written = readImage(sixteen.bytes, { deep: true });
  expect(written).toMatchObject({ bitDepth: 16, profile });
  expect(written.data.some((value) => value % 257 !== 0)).toBe(true);
  expect(rmsError(readImage(sixteen.bytes), readImage(eight.bytes))).toBeLessThan(1.5);
  expect(sixteen.change).toBeCloseTo(eight.change, 0);

  const { noise, picture, warnings } = await run(deep, { output: { format: 'jpeg' } });
  expect(describeNoise(noise, picture)[0]).toMatch(/^Found noise of (9\.\d|10|11), where white is 255/);
  expect(warnings).toEqual([expect.stringMatching(/8 bits of the 16/)]);
});

test('a preview is its box of the whole', async () => {
  const picture = openPicture(shallow);
  const preview = await previewDenoising(
    picture,
    { top: 18, left: 18, height: 99, width: 20 },
    { engine, quality: 'fast' },
  );
  const whole = await denoisePicture(picture, { engine, quality: 'fast', noise: preview.noise });
  expect([preview.picture.height, preview.picture.width]).toEqual([30, 20]);
  expect(preview.picture.data.subarray(0, 80)).toEqual(whole.picture.data.subarray(4 * (18 * 56 + 18)).subarray(0, 80));
});

test('a picture without noise says so, and a transparent one is refused as a JPEG before any work', async () => {
  const flat = openPicture(writeImage(mapPixels(scene(), () => 9)));
  expect((await denoisePicture(flat, { engine })).warnings).toEqual([expect.stringMatching(/no noise/)]);
  const job = denoisePicture(openPicture(fixture('rgba.png')), { engine: {}, output: { format: 'jpeg' } });
  await expect(job).rejects.toThrow(/transparent/);
});

test('mending keeps every other value of a file of 16 bits', async () => {
  const [picture, mask] = [openPicture(deep), new Uint8Array(48 * 56).fill(1, 560, 600)];
  const { bytes, filled } = await inpaintPicture(picture, { engine, mask, quality: 'fast', output: {} });
  const changed = openPicture(bytes).data.map((value, k) => Number(value !== picture.data[k]));
  expect([filled, changed.indexOf(1), changed.lastIndexOf(1)]).toEqual([40, 4 * 560, 4 * 599 + 2]);
});

test('the time left follows the pace after the first piece', () => {
  const [heard, clock] = [[], vi.spyOn(performance, 'now')];
  const report = withTimeLeft(({ secondsLeft }) => heard.push(secondsLeft));
  for (const [ms, completed] of [
    [1000, 0],
    [5000, 1],
    [5010, 2],
    [7000, 21],
  ]) {
    clock.mockReturnValue(ms);
    report({ stage: 'denoise', completed, total: 100 });
  }
  clock.mockRestore();
  expect(heard).toEqual([undefined, undefined, undefined, 7.9]);
});
