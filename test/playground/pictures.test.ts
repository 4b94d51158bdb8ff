import { expect, test } from 'vitest';
import { readImage, writeMatrix } from '../../src/io/index.js';
import { describeInBrowser } from '../support/browser.js';
import { crossing, distance, expectSplit, noisy, pngFile, STREET, scene, videoFile } from './data.js';
import { file, runCommand, useSite, visit } from './site.js';

describeInBrowser('the playground, on pictures', (open) => {
  const site = useSite();

  test('a large picture is tried in part, with its time; Cancel keeps that; and the whole loses its noise', async () => {
    const { page, give, press, agree, settled } = await visit(open, site, 'denoise');
    const clean = scene(500, 360);
    const input = pngFile('night.png', noisy(clean, 20));
    expect(await give(input)).toMatch(/^All 500 × 360 pixels will take about \d+ (s|min)$/);
    expect(await page.innerText('#view')).toMatch(/Found noise of (19|20|21),[\s\S]*100%/);

    await page.evaluate(() => {
      const stop = document.querySelector('#stop');
      const watcher = new MutationObserver(() => {
        if (document.querySelector('main').dataset.state !== 'working') return;
        watcher.disconnect();
        stop.click();
      });
      watcher.observe(document.querySelector('main'), { attributes: true });
    });
    expect(await press('Denoise the whole picture')).toBe('Cancelled.');
    expect(await page.isVisible('.viewer')).toBe(true);
    await press('Run again');
    expect(await settled()).toBe('Denoised 500 × 360 pixels');
    expect(distance((await agree([0], input))[0].buffer, clean)).toBeLessThan(4);
  });

  test('strokes are mended, erased, undone and redone, and a pinch paints nothing', async () => {
    const { page, give, press, agree, download, settled, set } = await visit(open, site, 'inpaint', { hasTouch: true });
    const clean = scene(120, 80);
    const isBlot = (p) => Math.abs((p % 120) - 20) < 3 && Math.abs(p / 120 - 40) < 3;
    const input = pngFile('scan.png', { ...clean, data: clean.data.map((value, k) => (isBlot(k >> 2) ? 255 : value)) });
    expect(await give(input)).toBe('Paint over what should go');
    const canvas = page.locator('.viewer canvas');
    /** Where a pixel of the fitted picture is in the canvas. */
    const place = async (x, y) => {
      const { width, height } = await canvas.boundingBox();
      const zoom = Math.min(width / 120, height / 80);
      return { x: width / 2 + zoom * (x - 60), y: height / 2 + zoom * (y - 40) };
    };
    const dab = async (x, y) => canvas.click({ position: await place(x, y) }).then(settled);

    await set('Brush size', '12');
    const one = await dab(20, 40);
    const shownAt = ({ x, y }) =>
      canvas.evaluate((c, at) => c.getContext('2d').getImageData(...at, 1, 1).data[2], [x, y]);
    await expect.poll(async () => shownAt(await place(20, 40))).toBeLessThan(80);
    const two = await dab(90, 20);
    expect(two).not.toBe(one);
    expect([await press('Undo'), await press('Redo')]).toEqual([one, two]);
    await press('Eraser');
    expect(await dab(90, 20)).toBe(one);

    await press('Brush');
    const [zoom, box] = [await page.innerText('.zoom'), await canvas.boundingBox()];
    const touch = await page.context().newCDPSession(page);
    const fingers = (gap) =>
      [-gap, gap].map((dx, id) => ({ id, x: box.x + box.width / 2 + dx, y: box.y + box.height / 2 }));
    for (const [type, touchPoints] of [
      ['touchStart', fingers(30).slice(0, 1)],
      ['touchStart', fingers(30)],
      ['touchMove', fingers(60)],
      ['touchEnd', []],
    ])
      await touch.send('Input.dispatchTouchEvent', { type, touchPoints });
    await expect.poll(async () => parseInt(await page.innerText('.zoom'), 10) / parseInt(zoom, 10)).toBeCloseTo(2, 1);
    expect(await settled()).toBe(one);

    const mask = await download(1);
    const [mended] = await agree([0], input, mask);
    const [marks, before, after] = [mask, input, mended].map(({ buffer }) => readImage(buffer).data);
    expect(after.every((value, k) => marks[k & ~3] === 255 || value === before[k])).toBe(true);
    expect(distance(mended.buffer, clean)).toBeLessThan(0.5);
  });

  test('a video comes back as two clips of its own length and speed', async () => {
    const { page, give, download } = await visit(open, site, 'video');
    const input = videoFile('street.mp4', crossing(40), site.folder());
    expect(await give(input)).toBe('Split 40 frames of 96 × 64 pixels, 2.67 seconds long');
    await page.waitForFunction(() =>
      [...document.querySelectorAll('video')].every(({ currentTime }) => currentTime > 0),
    );
    const clips = [await download(0), await download(1)];
    expectSplit(site.folder(...clips), clips, 40 / 15);
    const folder = site.folder(input);
    runCommand(await page.innerText('#code'), folder);
    expectSplit(folder, [{ name: 'background.webm' }, { name: 'moving.webm' }], 40 / 15);
    expect(await give(file('broken.mp4', 'no video'))).toMatch(/^No video was found in broken.mp4/);
  });

  test('so do pictures, at the speed that is set, and an array', async () => {
    const { page, give, download, set } = await visit(open, site, 'video');
    const pictures = crossing(40).map((frame, t) => pngFile(`${t + 1}.png`, frame));
    await give(...pictures);
    await set('Frames a second', '10');
    const clips = [await download(0), await download(1)];
    expectSplit(site.folder(...clips), clips, 4);
    const inFolder = pictures.map((picture) => ({ ...picture, name: `frames/${picture.name}` }));
    const written = runCommand(await page.innerText('#code'), site.folder(...inFolder));
    expect((await download(2)).buffer).toEqual(written('background/21.png'));

    const matrix = crossing(40).map(({ data }) => data);
    await give(file('clip.npy', writeMatrix({ matrix, shape: [40, 64, 96, 4] }, { format: 'npy' })));
    expect(distance((await download(2)).buffer, STREET)).toBeLessThan(2);
  });
});
