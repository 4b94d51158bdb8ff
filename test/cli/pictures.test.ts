import { describe, expect, test } from 'vitest';
import { readImage, readMatrix, writeImage, writeMatrix } from '../../src/io/index.js';
import { workspace } from './command.js';
import { colour, FRAMES, forgery, grey, noisyStripes, range, stripes } from './data.js';

const greyOf = (bytes) => readImage(bytes, { gray: true });
const errorOf = ({ data, cols }) =>
  Math.sqrt(data.reduce((sum, value, k) => sum + (value - stripes(0, k % cols)) ** 2, 0) / data.length);

describe('denoise', () => {
  test('works in a pipe, but not into a terminal', async () => {
    const input = writeImage(noisyStripes());
    expect(errorOf(greyOf(input))).toBeGreaterThan(12);
    expect(errorOf(greyOf((await workspace().run('denoise --quality fast -o -', { input })).bytes))).toBeLessThan(5);
    expect(await workspace().run('denoise -o -', { input, terminal: true })).toMatchObject({ status: 2, stdout: '' });
  });

  test('prints the noise that it found, takes a strength, and writes a JPEG', async () => {
    const space = workspace({ 'in.png': writeImage(noisyStripes()) });
    expect((await space.run('denoise in.png --quality fast -o out.jpg')).stdout).toMatch(/Found noise of 1\d,/);
    expect([space.bytes('out.jpg')[1], errorOf(greyOf(space.bytes('out.jpg'))) < 5]).toEqual([0xd8, true]);
    const { noise, change } = await space.json('denoise in.png --strength 0 -o out.png');
    expect([noise.sigma > 10, change]).toEqual([true, 0]);
  });

  test('an array from 0 to 1 keeps its units as an array, and is scaled as a PNG', async () => {
    const space = workspace({
      'in.npy': writeMatrix(
        grey(16, 16, (i, j) => stripes(i, j) / 255),
        { format: 'npy' },
      ),
    });
    await space.json('denoise in.npy --sigma 0 -o out.npy');
    await space.json('denoise in.npy --sigma 0 -o out.png');
    expect(space.table('out.npy').matrix.get(0, 4)).toBeCloseTo(180 / 255, 12);
    expect(errorOf(greyOf(space.bytes('out.png')))).toBe(0);
  });
});

describe('inpaint', () => {
  const files = {
    'scratched.png': writeImage(grey(32, 32, (i, j) => (i === 16 ? 255 : stripes(i, j)))),
    'mask.png': writeImage(grey(32, 32, (i) => (i === 16 ? 255 : 0))),
    'layer.png': colour(32, (i) => [0, 0, 0, i === 16 ? 255 : 0]),
    'erased.png': colour(32, (i, j) => (i === 16 ? [0, 0, 0, 0] : [stripes(i, j), stripes(i, j), stripes(i, j), 255])),
    'holes.csv': writeMatrix(grey(32, 32, (i, j) => (i === 16 ? null : stripes(i, j)))),
    'small.png': writeImage([[255]]),
  };

  test.each(['scratched.png --mask mask.png', 'scratched.png --mask layer.png', 'erased.png', 'holes.csv'])(
    '%s',
    async (line) => {
      const space = workspace(files);
      expect(await space.json(`inpaint ${line} --quality fast -o out.png`)).toMatchObject({ filled: 32 });
      expect(errorOf(greyOf(space.bytes('out.png')))).toBeLessThan(1);
      expect(readImage(space.bytes('out.png')).data[4 * 16 * 32 + 3]).toBe(255);
    },
  );

  test.each([
    ['scratched.png -o out.png', 1, /nothing to fill/],
    ['scratched.png --mask small.png -o out.png', 1, /small.png is 1 × 1 pixels, but its picture is 32 × 32/],
    ['scratched.png --mask mask.png -o mask.png', 2, /--force/],
  ])('%s is refused', async (line, status, message) => {
    expect(await workspace(files).run(`inpaint ${line}`)).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('background', () => {
  const folder = Object.fromEntries(FRAMES.map((frame, t) => [`frames/f${t}.png`, writeImage(frame)]));

  test('reads a folder in the order of its numbers, and writes each kind of output', async () => {
    const space = workspace({ ...folder, 'frames/.DS_Store': '', 'frames/notes.txt': '' });
    const { status, stderr } = await space.run('background frames -o still.png --masks masks --foreground moving.npy');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Left out 1 file, such as notes.txt/)]);
    expect(new Set(greyOf(space.bytes('still.png')).data)).toEqual(new Set([100]));
    expect(greyOf(space.bytes('masks/f10.png')).get(1, 31)).toBe(255);
    const { shape, matrix } = space.table('moving.npy');
    expect([shape, matrix.get(2, 36 + 7), matrix.get(2, 36 + 31)]).toEqual([[12, 8, 36], 250, 0]);
  });

  test('takes and gives Y4M in a pipe', async () => {
    const planes = FRAMES.flatMap((frame) => [Buffer.from('FRAME\n'), Buffer.from(frame.flat())]);
    const input = Buffer.concat([Buffer.from('YUV4MPEG2 W36 H8 F25:1 Cmono\n'), ...planes]);
    const { shape, matrix } = readMatrix((await workspace().run('background -o -', { input })).bytes);
    expect([shape, new Set(matrix.data)]).toEqual([[12, 8, 36], new Set([100])]);
  });

  test('names a frame of another size, and does not write into its input', async () => {
    const space = workspace({ ...folder, 'frames/f5.png': writeImage([[0]]) });
    expect((await space.run('background frames -o out')).stderr).toMatch(
      /f5.png is 1 × 1 pixels, but f0.png is 36 × 8/,
    );
    for (const output of ['frames/', 'frames/f1.png'])
      expect(await space.run(`background frames -o ${output}`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching('--force'),
      });
  });
});

test('cluster takes folders of pictures of any size', async () => {
  const picture = (k) => grey(16 + 2 * k, 20, (i, j) => ((k % 2 ? i < 8 + k : j < 10) ? 100 + 10 * k : 0));
  const space = workspace(
    Object.fromEntries(range(12).map((k) => [`shots/${k % 2 ? 'top' : 'left'}/${k}.png`, writeImage(picture(k))])),
  );
  const { scores } = await space.json('cluster shots --clusters 2 --size 8 --truth folder -o out.csv');
  expect(scores.accuracy).toBe(1);
  expect(space.text('out.csv')).toMatch(/^file,folder,cluster\nleft\/0.png,left,0\nleft\/2.png,left,0\n/);
});

test('splice trains a detector, and a later run finds a seam with it', async () => {
  const [[a, aMask], [b, bMask], [photo, truth]] = [9, 30, 20].map(forgery);
  const space = workspace({
    'set/a.png': a,
    'set/a-mask.png': aMask,
    'set/b.png': b,
    'set/b_gt.png': bMask,
    'odd/a.png': a,
    'photo.png': photo,
    'truth.png': truth,
  });
  await space.json('splice --train set --rank 5 --save-model detector.json');
  const { scores, filters } = await space.json('splice photo.png --model detector.json --mask truth.png -o map.png');
  expect(filters).toBe(5);
  expect(scores.f1).toBeGreaterThan(0.5);
  const map = greyOf(space.bytes('map.png'));
  expect(map.get(20, 30)).toBeGreaterThan(10 * map.get(5, 30));
  expect((await space.run('splice --train odd --save-model x.json')).stderr).toMatch(/has no mask. Add a-mask.png/);
});
