import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { denoise, inpaint } from '../../src/image/index.js';
import { readImage, readMatrix, writeImage } from '../../src/io/index.js';
import { rmsError } from '../image/pictures.js';
import { expectError } from '../support/errors.js';
import { FIXTURES, fixture } from './fixture.js';

const IMAGES = readdirSync(FIXTURES).filter((name) => /\.(png|jpg)$/.test(name) && name !== 'deep.png');

test.each(IMAGES)('%s has the pixels that Pillow reads', (name) => {
  const { matrix, shape } = readMatrix(fixture('pixels.npz'), { variable: name });
  const { width, height, data } = readImage(fixture(name));
  expect([height, width, 4]).toEqual(shape);
  const errors = matrix.data.map((value, k) => Math.abs(value - data[k]));
  // JPEG leaves the rounding of its transform to the decoder.
  expect(Math.max(...errors)).toBeLessThanOrEqual(name.endsWith('.png') ? 0 : 3);
});

test('grey keeps sixteen bits, as fractions', () => {
  expect(readImage(fixture('deep.png'), { gray: true }).toArray()).toEqual([[0, 1, 1000 / 257, 255]]);
});

test('a matrix is written rounded and held to the range', () => {
  expect(readImage(writeImage([[-5, 0.6, 127.2, 300]]), { gray: true }).toArray()).toEqual([[0, 1, 127, 255]]);
});

test('colour comes back as it was written', () => {
  const image = readImage(fixture('rgba.png'));
  expect(readImage(writeImage(image))).toEqual(image);
});

test.each(['profile.png', 'profile.jpg'])(
  'the colour profile of %s goes through restoring, into either format',
  (name) => {
    const image = readImage(fixture(name));
    expect(new TextDecoder().decode(image.profile.subarray(36, 40))).toBe('acsp');
    const restored = inpaint(denoise(image, { sigma: 2, quality: 'fast' }), {
      mask: new Uint8Array(21 * 37).fill(1, 0, 3),
    });
    for (const format of ['png', 'jpeg'])
      expect(readImage(writeImage(restored, { format })).profile).toEqual(image.profile);
  },
);

test('a profile that is too long for one segment of a JPEG comes back whole', () => {
  const image = readImage(fixture('profile.png'));
  const profile = Uint8Array.from({ length: 150_000 }, (_, k) => image.profile[k] ?? k % 251);
  expect(readImage(writeImage({ ...image, profile }, { format: 'jpeg' })).profile).toEqual(profile);
});

test('sixteen bits are kept when asked for', () => {
  const image = readImage(fixture('deep.png'), { deep: true });
  expect([...image.data.filter((_, k) => k % 4 === 0)]).toEqual([0, 257, 1000, 65_535]);
  expect(readImage(writeImage(denoise(image, { sigma: 0 })), { deep: true })).toEqual(image);
  expect(readImage(writeImage(image, { format: 'jpeg', quality: 100 })).data[12]).toBe(255);
  expect(readImage(fixture('rgb.png'), { deep: true })).toEqual(readImage(fixture('rgb.png')));
});

test('a JPEG is smaller and further from its picture at a lower quality', () => {
  const image = readImage(fixture('profile.png'));
  const files = [100, 95, 50, 1].map((quality) => writeImage(image, { format: 'jpeg', quality }));
  const errors = files.map((file) => rmsError(readImage(file), image));
  expect(errors[0]).toBeLessThan(0.7);
  for (let k = 1; k < files.length; k++) {
    expect(errors[k]).toBeGreaterThan(errors[k - 1]);
    expect(files[k].length).toBeLessThan(files[k - 1].length);
  }
  const grey = readImage(fixture('l.png'), { gray: true });
  expect(rmsError(readImage(writeImage(grey, { format: 'jpeg' }), { gray: true }), grey)).toBeLessThan(1);
});

test('what is not an image is refused', () => {
  expectError(() => readImage(fixture('plain.npy')), 'INVALID_FILE', /neither a PNG nor a JPEG/);
  expectError(() => readImage(fixture('rgb.png').subarray(0, -20)), 'INVALID_FILE', /cut short/);
  expectError(() => readImage(fixture('grey.jpg').subarray(0, -20)), 'INVALID_FILE', /cut short/);
  expectError(() => readImage(fixture('progressive.jpg').subarray(0, -2)), 'INVALID_FILE', /cut short/);
  expectError(() => writeImage(readImage(fixture('rgba.png')), { format: 'jpeg' }), 'INVALID_OPTION', /transparent/);
  expectError(() => writeImage([[1, null]]), 'MISSING_VALUES', /inpaint/);
  expectError(() => writeImage({ width: 2, height: 1, data: [0, 0, 0, 0] }), 'INVALID_SHAPE');
});
