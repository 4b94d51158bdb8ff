import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const FAMILIES = ['robust', 'completion', 'reduce', 'cluster'];
/** Imports run down this list. '.' is the top of src/, which gathers the methods into the main entry. */
const LAYERS = [
  ['cli'],
  ['jobs'],
  ['io', 'plot', 'parallel', 'bullmq'],
  ['.'],
  ['tables', 'image', 'recommend'],
  FAMILIES,
  ['graph'],
  ['stats'],
  ['linalg'],
  ['wasm'],
  ['core'],
];

const folderOf = (path) => (path.includes('/') ? path.split('/')[0] : '.');
const levelOf = (path) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => {
    const code = readFileSync(`src/${name}`, 'utf8').replace(/\/\*[\s\S]*?\*\/|\/\/ .*/g, '');
    const imports = [...code.matchAll(/(?:from |import\()'([^']+)'/g)].map((match) => match[1]);
    return { path: name.replaceAll('\\', '/'), code, imports };
  });
const numerics = files.filter(({ path }) => levelOf(path) >= 3);
const offenders = (list, offends) => list.filter(offends).map(({ path }) => path);

test('every folder has a layer', () => {
  expect(offenders(files, ({ path }) => levelOf(path) < 0)).toEqual([]);
});

const targetsOf = ({ path, imports }) =>
  imports
    .filter((target) => target.startsWith('.') && !target.includes('/build/'))
    .map((target) => posix.join(posix.dirname(path), target));

test('imports run one way', () => {
  const upward = (file) => targetsOf(file).some((target) => levelOf(target) < levelOf(file.path));
  expect(offenders(files, upward)).toEqual([]);
});

test('the families of papers do not import each other', () => {
  const familyOf = (path) => FAMILIES.find((family) => family === folderOf(path));
  const crosses = (file) =>
    targetsOf(file).some((target) => familyOf(target) && familyOf(target) !== familyOf(file.path));
  expect(offenders(files, (file) => familyOf(file.path) && crosses(file))).toEqual([]);
});

test('the numerics import no dependency and no node: module', () => {
  expect(offenders(numerics, ({ imports }) => imports.some((target) => !target.startsWith('.')))).toEqual([]);
});

test('only linalg/, wasm/ and the wrappers of kernels see a pointer', () => {
  const above = numerics.filter(
    ({ path }) => !['linalg', 'wasm'].includes(folderOf(path)) && !path.endsWith('kernels.ts'),
  );
  expect(offenders(above, ({ code }) => /\.address\b|wasm\/engine\.js/.test(code))).toEqual([]);
});

test('the numerics use no function that engines round differently', () => {
  const unportable = /Math\.(exp|expm1|log\w*|pow|hypot|cbrt|a?(sin|cos|tan)h?|atan2|random)\b| \*\* /;
  expect(offenders(numerics, ({ code }) => unportable.test(code))).toEqual([]);
});
