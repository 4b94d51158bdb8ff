// A job of each kind in a stock Firefox, which Playwright cannot drive and Puppeteer can.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, launch } from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findOnPath, skipUnlessCi } from '../support/programs.js';
import { crossing, distance, expectSplit, noisy, pngFile, scene, slipped, stock, videoFile } from './data.js';
import { file, PATIENCE, runCommand, SETTLED, useSite } from './site.js';

const executablePath = process.env.FIREFOX ?? findOnPath(['firefox-esr', 'firefox']);

/** Beside Puppeteer's own, which turn off updates, telemetry and the like. */
const OFFLINE = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
  'media.gmp-manager.updateEnabled': false,
};

function inFirefox() {
  const site = useSite();
  let browser: Browser;
  let downloads: string;
  beforeAll(async () => {
    downloads = site.folder();
    const saving = {
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      'browser.download.alwaysOpenPanel': false,
    };
    browser = await launch({
      browser: 'firefox',
      executablePath,
      timeout: PATIENCE,
      extraPrefsFirefox: { ...OFFLINE, ...saving },
    });
  });
  afterAll(() => browser?.close());

  /** Does a job on a file, and takes its first downloads. */
  async function run(job, input, count = 1) {
    const [page, folder, errors] = [await browser.newPage(), site.folder(input), []];
    onTestFinished(() => page.close());
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(site.address(job));
    await (await page.$('#picker')).uploadFile(join(folder, input.name));
    await page.waitForFunction(
      (name) => document.querySelector('#source').textContent.startsWith(name),
      {},
      input.name,
    );
    await page.waitForSelector(SETTLED);
    const textOf = (selector) => page.$eval(selector, ({ textContent }) => textContent);
    expect(await page.$eval('main', ({ dataset }) => dataset.state), await textOf('#message')).toBe('done');
    const saved = [];
    for (const button of (await page.$$('#downloads button')).slice(0, count)) {
      const name = await button.evaluate(({ title }) => title);
      await button.click();
      const path = join(downloads, name);
      const isWhole = () =>
        existsSync(path) &&
        readFileSync(path).length > 0 &&
        !readdirSync(downloads).some((other) => other.endsWith('.part'));
      await expect.poll(isWhole, { timeout: PATIENCE }).toBe(true);
      saved.push(file(name, readFileSync(path)));
    }
    expect(errors).toEqual([]);
    return { saved, folder, command: await textOf('#code') };
  }

  test('a table is cleaned', async () => {
    const { saved } = await run('wrong-cells', file('stock.csv', stock([[4, 2, slipped]])));
    expect(String(saved[0].buffer)).toBe(stock());
  });

  test('a picture is denoised, to the bytes that Node gives', async () => {
    const clean = scene(400, 260);
    const { saved, folder, command } = await run('denoise', pngFile('night.png', noisy(clean, 20)));
    expect(distance(saved[0].buffer, clean)).toBeLessThan(4);
    expect(runCommand(command, folder)(saved[0].name).equals(saved[0].buffer)).toBe(true);
  });

  test('a video is split', async () => {
    const { saved } = await run('video', videoFile('street.webm', crossing(40), site.folder()), 2);
    expectSplit(site.folder(...saved), saved, 40 / 15);
  });
}

if (executablePath) describe('the playground, in Firefox', inFirefox);
else skipUnlessCi('the playground, in Firefox', 'Firefox is not on PATH. Install it, or set FIREFOX to its path.');
