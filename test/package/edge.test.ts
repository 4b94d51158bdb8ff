import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, inject, test } from 'vitest';
import { fitRecommender } from '../../src/index.js';
import { served, shelves } from './consumer/calls.js';
import { inProject, requireTool, run, tool } from './tools.js';

const WASM = './lowrank.wasm?module';
const binary = () => inProject('node_modules/lowrank/build/edge/lowrank.wasm');

/** As the platforms bundle: under their export condition, with the binary left as a module of its own. */
function bundle(entry, condition, options = {}) {
  const settings = { bundle: true, write: false, format: 'esm', conditions: [condition], external: [WASM] };
  return buildSync({ entryPoints: [inProject(entry)], ...settings, ...options }).outputFiles[0].text;
}

/** The answers of a worker, in workerd, to POST requests with these bodies. They come through a binding, not a socket. */
function answersOf(entry, bodies) {
  const folder = inProject(`workerd-${entry.replace(/\W/g, '-')}`);
  mkdirSync(folder);
  copyFileSync(binary(), `${folder}/lowrank.wasm`);
  writeFileSync(`${folder}/index.js`, bundle(entry, 'workerd').replaceAll(WASM, './lowrank.wasm'));
  writeFileSync(
    `${folder}/client.js`,
    `export default { async test(_, { subject }) {
      for (const body of ${JSON.stringify(bodies)}) {
        const response = await subject.fetch('http://subject/', { method: 'POST', body });
        console.log(JSON.stringify({ status: response.status, body: await response.json() }));
      }
    } };`,
  );
  writeFileSync(
    `${folder}/config.capnp`,
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "subject", worker = (compatibilityDate = "2025-01-01", modules = [
        (name = "index.js", esModule = embed "index.js"), (name = "lowrank.wasm", wasm = embed "lowrank.wasm")])),
      (name = "client", worker = (compatibilityDate = "2025-01-01", bindings = [(name = "subject", service = "subject")],
        modules = [(name = "client.js", esModule = embed "client.js")]))]);`,
  );
  const printed = run(tool('.bin/workerd'), ['test', `${folder}/config.capnp`]);
  return printed.split('\n').map((line) => JSON.parse(line));
}

test('workerd gives the same bits, with the first call inside a request', () => {
  expect(answersOf('edge.js', [''])).toEqual([{ status: 200, body: inject('digests') }]);
});

test('the Worker example answers, and checks its input', () => {
  const bodies = [
    JSON.stringify(Array.from({ length: 40 }, (_, i) => [i, i === 7 ? 51 : 2 * i + (i % 3), 100 - i])),
    '[[1, 2], [3]]',
    '[[',
    ' '.repeat(4_000_001),
    `[[${'1,'.repeat(100_000)}1]]`,
    JSON.stringify(Array.from({ length: 400 }, (_, i) => ({ [`key${i}`]: 1 }))),
  ];
  const [good, ...refused] = answersOf('cloudflare-worker/index.ts', bodies);
  expect(good.body.cells).toMatchObject([{ row: 7, col: 1, expected: 15 }]);
  expect(refused.map(({ status }) => status)).toEqual([400, 400, 413, 413, 413]);
  expect(refused[0].body.error).toMatch(/Row 1 of x has 1 cells/);
});

test('workerd serves a recommender that was fitted and stored elsewhere', () => {
  const models = [
    fitRecommender(shelves(40, 60)),
    fitRecommender(shelves(60, 40)),
    fitRecommender(shelves(60, 40), { rank: 6 }),
  ];
  const answers = answersOf(
    'recommender.js',
    models.map((model) => JSON.stringify(model)),
  );
  expect(answers).toEqual(models.map((model) => ({ status: 200, body: served(model) })));
});

test("Vercel's edge runtime gives the same bits, from a build that compiles nothing", async () => {
  const code = bundle('edge.js', 'edge-light', { format: 'iife', globalName: 'handler' });
  expect(code).not.toMatch(/WebAssembly\.(Module\(|compile|instantiate)|\beval\(|new Function/);
  const compiled = new WebAssembly.Module(readFileSync(binary()));
  const runtime = new (requireTool('edge-runtime').EdgeRuntime)({
    codeGeneration: { strings: false, wasm: false },
    extend: (context) => Object.assign(context, { require: () => compiled }),
    initialCode: `${code}; addEventListener('fetch', (event) => event.respondWith(handler.default.fetch()));`,
  });
  expect(await (await runtime.dispatchFetch('http://subject/')).json()).toEqual(inject('digests'));
});

test('robustPca bundles to at most 100 kB gzipped, with its Wasm', () => {
  const stdin = { contents: "export { robustPca } from 'lowrank';", resolveDir: inProject() };
  const [{ contents, text }] = buildSync({
    stdin,
    bundle: true,
    write: false,
    format: 'esm',
    minify: true,
  }).outputFiles;
  expect(text).toContain(readFileSync(binary()).toString('hex'));
  expect(gzipSync(contents).length).toBeLessThanOrEqual(100_000);
});
