// Stored models of every kind: those of earlier releases open and work, and damaged ones do no harm.

import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { store } from '../../src/core/stored.js';
import { LowRankError, loadModel } from '../../src/index.js';
import { engine } from '../../src/wasm/engine.js';
import { expectError } from '../support/errors.js';
import { gaussian } from '../support/matrices.js';
import { listedIn } from './options.js';
import { assertFinite, unlessRefused, withoutHanging } from './outcome.js';

const FOLDER = 'test/fixtures/models';
const FIXTURES = readdirSync(FOLDER).map((name) => {
  const contents = JSON.parse(readFileSync(`${FOLDER}/${name}`, 'utf8'));
  return [name, contents.model ?? contents];
});

const [pairs, triples, picture] = [gaussian(3, 2), gaussian(7, 3), gaussian(9, 8)];

const mixed = { size: [1, null, 40], kind: ['a', 'new', null] };

/** Calls of each method of a kind, with arguments that suit its fixtures. */
const USES = {
  completion: (model) => [() => model.completed, () => model.predict(2, 1), () => model.complete([[1, null, 3]])],
  pca: (model) => [() => model.transform(pairs), () => model.inverseTransform(model.transform(pairs))],
  'contrastive-pca': (model) => ['transform', 'denoise', 'scoreSamples'].map((name) => () => model[name](pairs)),
  'robust-pca': (model) => [() => model.transform(triples)],
  'random-projection': (model) => [() => model.forward(gaussian(2, 3)), () => model.adjoint([1, 2, 3, 4])],
  'k-means': (model) => [() => model.predict(pairs)],
  'l2-graph-projection': (model) => [() => model.transform(pairs)],
  'subspace-clustering': (model) => [() => model.predict(model.categories ? mixed : pairs), () => model.dimensions()],
  embedding: (model) => [() => model.transform(gaussian(3, 51))],
  'online-subspace-clustering': (model) => [
    () => model.labels(),
    () => model.push(triples) ?? model.samples,
    () => model.predict(triples),
    () => model.transform(triples),
    () => model.dictionary(),
  ],
  'online-robust-pca': (model) => {
    const rows = gaussian(70, 4);
    return [() => model.transform(rows), () => model.push(rows), () => model.faults];
  },
  table: (model) => {
    const row = (cell) => Object.fromEntries(model.columns.map(({ name }, j) => [name, cell(j)]));
    const rows = [row(() => null), row((j) => j), row((j) => (j % 2 ? 'text' : null))];
    return [() => model.check(rows).probabilities, () => model.fill(rows).cells.map(({ probability }) => probability)];
  },
  recommender: (model) => [
    () => model.recommend('u1'),
    () => model.recommend(['i1', 'i2']),
    () => model.similar('i1'),
    () => (model.values === 'ratings' ? [model.predict('u1', 'i3'), model.estimate('u0', 'new')] : []),
  ],
  'splice-detector': (model) => [
    () => model.evidence(picture),
    () => model.evaluate([{ image: picture, mask: picture }]),
  ],
};

const base64 = (values): string => Buffer.from(values.buffer).toString('base64');
const FILLS = {
  float64: [0, -1, 5e-324, 1e160, Number.MAX_VALUE, Number.POSITIVE_INFINITY, Number.NaN],
  int32: [0, -1, 1, 2 ** 31 - 1],
  uint8: [0, 1, 127, 128, 255],
};

/** Every copy of a JSON value in which one part is something else, with the path to that part. */
function* alterations(value, path = ''): Generator<[path: string, altered: unknown]> {
  const instead = (...others: unknown[]): [string, unknown][] => others.map((other) => [path, other]);
  yield* instead(undefined, null, 'text', [], {});
  const type = path.split('.').at(-1);
  if (typeof value === 'boolean') yield* instead(!value);
  else if (typeof value === 'number') yield* instead(0, -1, 0.5, value - 1, value + 1, 2 ** 31, 2 ** 53 - 1, 1e308);
  else if (type in FILLS) {
    const List = { uint8: Uint8Array, int32: Int32Array, float64: Float64Array }[type];
    const values = new List(Uint8Array.from(Buffer.from(value, 'base64')).buffer);
    const filled = FILLS[type].flatMap((fill) => [values.slice().fill(fill), values.slice().fill(fill, -1)]);
    yield* instead('', ...[values.slice(1), ...filled].map(base64));
  } else if (typeof value === 'object') {
    // A side of 0 lets the other be of any size, with no data to pay for it.
    if (value.float64 && value.rows)
      yield* instead({ rows: 2 ** 31, cols: 0, float64: '' }, { rows: 0, cols: 2 ** 31, float64: '' });
    for (const key of Object.keys(value)) {
      for (const [place, part] of alterations(value[key], `${path}.${key}`))
        yield [place, Array.isArray(value) ? value.with(Number(key), part) : { ...value, [key]: part }];
    }
  }
}

test('every kind has a fixture for each of its versions, and a use', () => {
  const formats = listedIn(() => loadModel({}, '?'));
  expect(Object.keys(USES).sort()).toEqual(formats.toSorted());
  for (const format of formats) {
    const stored = FIXTURES.map(([, model]) => model).filter((model) => model.format === format);
    expect(stored, format).not.toEqual([]);
    const versions = Array.from({ length: loadModel(stored[0]).toJSON().version }, (_, k) => k + 1);
    expect(new Set(stored.map(({ version }) => version)), format).toEqual(new Set(versions));
  }
});

describe.each(FIXTURES)('%s', (_, stored) => {
  const { format, version, checksum: _checksum, ...fields } = stored;
  const text = JSON.stringify(stored);

  test('opens, and every method answers', () => {
    for (const use of USES[format](loadModel(text, format))) assertFinite(use(), format, () => false);
  });

  test('is refused if cut short, altered, or from a newer release', () => {
    for (let i = 0; i < text.length; i += Math.ceil(text.length / 100)) {
      expectError(() => loadModel(text.slice(0, i)), 'INVALID_MODEL', /cut short/);
      const altered = text.slice(0, i) + (text[i] === '7' ? '8' : '7') + text.slice(i + 1);
      // A seventeenth digit may spell the same number.
      if (!/\d{15}$/.test(text.slice(0, i))) expectError(() => loadModel(altered), 'INVALID_MODEL');
    }
    expectError(() => loadModel({ ...stored, extra: 1 }), 'INVALID_MODEL', /checksum.*altered/);
    const newer = store({ format, version: loadModel(text).toJSON().version + 1 }, fields);
    expectError(() => loadModel(newer), 'INVALID_MODEL', /version \d+ .*Upgrade lowrank/);
  });

  test('with a field altered and the checksum made anew, is refused or stays harmless', () => {
    expect(store({ format, version }, fields)).toEqual(stored);
    const faults: string[] = [];
    for (const [path, altered] of alterations(fields)) {
      if (path === '') continue;
      try {
        withoutHanging(() => openAndUse(store({ format, version }, altered)));
      } catch (error) {
        const part = path.split('.').reduce((parent, key) => (key ? parent[key] : parent), altered);
        faults.push(`${path} = ${JSON.stringify(part)?.slice(-40)}: ${error}`);
      }
    }
    expect(faults, faults.join('\n')).toEqual([]);
  });
});

function openAndUse(stored): void {
  const held = (): number => process.memoryUsage().arrayBuffers + engine().size;
  const before = held();
  let model: unknown;
  try {
    model = loadModel(stored);
  } catch (error) {
    if (error instanceof LowRankError && error.code === 'INVALID_MODEL') return;
    throw error;
  }
  // A column of which nothing is known has an offset of NaN, and is completed with NaN.
  const excused = (_, value) => Number.isNaN(value) && model.factors?.columnOffsets.some(Number.isNaN);
  for (const use of USES[stored.format](model)) assertFinite(unlessRefused(use), stored.format, excused);
  if (held() - before > 2 ** 26) throw new Error(`It took ${held() - before} bytes`);
}
