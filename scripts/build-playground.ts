// The playground is a static site: a page, and the script of its threads.

import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** With these the page is isolated, so its threads can share memory and one call can use every core. */
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export async function buildPlayground(folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const shared = { outdir: folder, bundle: true, minify: true, target: 'es2022' };
  await build({
    ...shared,
    entryPoints: ['main.ts', 'style.css', 'index.html', 'icon.svg'].map((name) => `playground/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    format: 'esm',
  });
  await build({ ...shared, entryPoints: { worker: 'playground/worker/main.ts' }, format: 'iife' });
  const data = readdirSync('playground/samples').filter((name) => !name.endsWith('.ts'));
  const examples = ['examples/Data_Cortex_Nuclear.csv', 'examples/penguins.csv'];
  mkdirSync(join(folder, 'samples'));
  for (const path of [...examples, ...data.map((name) => `playground/samples/${name}`)])
    copyFileSync(path, join(folder, 'samples', basename(path)));
}

/** Serves the files that a folder now has, to this machine alone. Without a port, it takes the first free one from 8000. */
export async function serve(folder: string, port?: number): Promise<{ url: string; stop(): Promise<void> }> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = new Map(names.map((name) => [`/${name.replaceAll('\\', '/')}`, join(folder, name)]));
  const server = createServer(({ url = '/' }, response) => {
    const path = files.get(url.split('?')[0].replace(/\/$/, '/index.html'));
    if (!path || !statSync(path, { throwIfNoEntry: false })?.isFile()) return void response.writeHead(404).end();
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    response.writeHead(200, { ...ISOLATION, 'Content-Type': type }).end(readFileSync(path));
  });
  for (let tried = port ?? 8000; !server.listening; tried++) {
    await once(server.listen(tried, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
      if (port !== undefined || error.code !== 'EADDRINUSE') throw error;
    });
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
