// The playground, built and served for a suite, and what a user does with it.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { buildPlayground, serve } from '../../scripts/build-playground.js';

export const PATIENCE = 100_000;
export const SETTLED = 'main:not([data-state=working]) #outcome[aria-busy=false]';

export const file = (name, contents) => ({ name, mimeType: '', buffer: Buffer.from(contents) });

/** Call it in a suite. The site is below the server's root, since it must work at any path. */
export function useSite() {
  let root: string;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), 'lowrank-playground-'));
    await buildPlayground(join(root, 'below/the/root'));
    server = await serve(root, 0);
  });
  afterAll(async () => {
    await server?.stop();
    rmSync(root, { recursive: true });
  });
  return {
    address: (job) => `${server.url}below/the/root/#${job}`,
    /** A new folder with these files in it. */
    folder(...files) {
      const folder = mkdtempSync(join(root, 'run-'));
      for (const { name, buffer } of files) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), buffer);
      }
      return folder;
    },
  };
}

/** Runs what the page shows as "The same in Node" in a folder, and gives a reader of the files there. */
export function runCommand(text, cwd) {
  const env = { ...process.env, NODE: process.execPath, CLI: resolve('build/lib/cli.js') };
  execFileSync('sh', ['-ec', `npx() { shift; "$NODE" "$CLI" "$@"; }\n${text}`], { cwd, env, stdio: 'pipe' });
  return (name) => readFileSync(join(cwd, name));
}

/** A Playwright page, with the steps that every job has. */
export async function visit(open, site, job, options = {}) {
  const page = await open(site.address(job), options);
  page.setDefaultTimeout(PATIENCE);
  const settled = async () => {
    await page.waitForSelector(SETTLED, { state: 'attached' });
    return page.innerText('#message');
  };
  const download = async (place = 0) => {
    const button = page.locator('#downloads button').nth(place);
    const [saved] = await Promise.all([page.waitForEvent('download'), button.click()]);
    return file(saved.suggestedFilename(), readFileSync(await saved.path()));
  };
  return {
    page,
    settled,
    download,
    async give(...files) {
      await page.setInputFiles('#picker', files);
      return settled();
    },
    /** Sets a control, by its label. A file goes to the button that asks for one. */
    async set(label, value) {
      const control = page.getByLabel(label, { exact: true });
      if (value.buffer) await control.setInputFiles(value);
      else if (value === true) await control.check();
      else if (await control.evaluate(({ tagName }) => tagName === 'SELECT')) await control.selectOption(value);
      else await control.fill(value).then(() => control.blur());
      return settled();
    },
    async press(name) {
      await page.getByRole('button', { name, exact: true }).first().click();
      return settled();
    },
    /** Takes these downloads, which the page's command must write too, byte for byte. */
    async agree(places, ...inputs) {
      const written = runCommand(await page.innerText('#code'), site.folder(...inputs));
      const saved = [];
      for (const place of places) saved.push(await download(place));
      for (const { name, buffer } of saved) expect(written(name).equals(buffer), name).toBe(true);
      return saved;
    },
  };
}
