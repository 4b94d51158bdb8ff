// Rollup builds three trees: the library, the same for edge runtimes, and the type declarations.
// Name some of them (lib, edge, types) to build only those.

import { readFileSync, rmSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { type Plugin, rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { bundleReport } from './bundle-report.js';
import { bundleWorker } from './bundle-worker.js';
import { licencesIn } from './licences.js';

/** The entries that run anywhere, and so are built for edge runtimes too. */
const portable = {
  index: 'src/index.ts',
  linalg: 'src/linalg/index.ts',
  image: 'src/image/index.ts',
  io: 'src/io/index.ts',
};

const entries = {
  ...portable,
  parallel: 'src/parallel/index.ts',
  bullmq: 'src/bullmq/index.ts',
  plot: 'src/plot/index.ts',
};

/** Files that a process or a thread is started from, by these names. */
const programs = {
  cli: 'src/cli/index.ts',
  'bullmq-processor': 'src/bullmq/worker/processor.ts',
};

const WASM_IMPORT = './lowrank.wasm?module';

const isPackage = (id: string): boolean => /^(node:|@?[a-z][^:]*$)/.test(id) && !id.startsWith('src/');

/** Swaps in the loader that imports the binary as a module, and puts the binary beside the code. */
const importedLoader: Plugin = {
  name: 'imported-loader',
  resolveId(id, importer) {
    if (id === WASM_IMPORT) return { id, external: true };
    return id === './embedded-loader.js' ? this.resolve('./imported-loader.js', importer) : null;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'lowrank.wasm', source: readFileSync('build/wasm/lowrank.wasm') });
  },
};

const COLUMNAR_LIBRARIES = 'src/io/columnar/libraries.ts';

/** Puts the libraries for Parquet and Arrow in the place of the module that lists them. Their licences head the file. */
async function foldedLibraries(): Promise<Plugin> {
  const { outputFiles, metafile } = await build({
    entryPoints: [COLUMNAR_LIBRARIES],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
  });
  return {
    name: 'folded-libraries',
    load: (id) => (id === resolve(COLUMNAR_LIBRARIES) ? outputFiles[0].text : null),
    banner: ({ moduleIds }) => (moduleIds.includes(resolve(COLUMNAR_LIBRARIES)) ? licencesIn(metafile) : ''),
  };
}

const typescript = (): Plugin => esbuild({ target: 'es2022', sourceMap: false });

/** Every file that Node loads delays start-up, so shared code goes in a few. A bundler can drop a family's file whole. */
function chunkOf(id: string): string | undefined {
  const path = relative('.', id).replaceAll('\\', '/');
  if (path === portable.linalg) return undefined;
  if (path === COLUMNAR_LIBRARIES) return 'columnar';
  if (/^(src\/(wasm|linalg)|build\/wasm)\//.test(path)) return 'engine';
  return /^src\/(core|stats|graph|robust|completion|reduce|cluster|tables|recommend)\//.exec(path)?.[1];
}

async function bundle(tree: string, input: Record<string, string>, plugins: Plugin[], extension = 'js'): Promise<void> {
  if (process.argv.length > 2 && !process.argv.includes(tree)) return;
  const dir = `build/${tree}`;
  const built = await rollup({ input, plugins, external: isPackage, makeAbsoluteExternalsRelative: false });
  rmSync(dir, { recursive: true, force: true });
  await built.write({
    dir,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `[name]-[hash].${extension}`,
    minifyInternalExports: false,
    manualChunks: extension === 'js' ? chunkOf : undefined,
    onlyExplicitManualChunks: true,
    // Hoisted imports are bare, and a user's esbuild warns of each one because of `sideEffects: false`.
    hoistTransitiveImports: false,
  });
}

await bundleWorker();
await bundleReport();
const libraries = await foldedLibraries();
await bundle('lib', { ...entries, ...programs }, [libraries, typescript()]);
await bundle('edge', portable, [importedLoader, libraries, typescript()]);
await bundle('types', entries, [dts()], 'd.ts');
