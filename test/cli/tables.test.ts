import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { contrastivePca, loadModel, pca, robustPca, subspaceClustering } from '../../src/index.js';
import { workspace } from './command.js';
import { csv, grey, isRated, LINES, RATINGS, range, rating, TRIAL_HEADER, trial } from './data.js';

const numbersOf = (rows) => rows.map((row) => row.slice(2).map(Number));
const reordered = (rows) => rows.map(([name, kind, ...numbers]) => [name, ...numbers.reverse(), kind]);
const [TREATED, CONTROL, SHAM] = ['treated', 'control', 'sham'].map(trial);

describe('decompose', () => {
  const spiked = grey(20, 20, (i, j) => (i === 2 && j === 5 ? 11 : 1));

  test('writes the two parts, the way round that the file is', async () => {
    const space = workspace({ 'in.csv': csv(spiked) });
    const { rank, rowScores } = await space.json('decompose in.csv --transpose -o low.npy --sparse errors.csv');
    expect([rank, rowScores[5]]).toEqual([1, expect.closeTo(10)]);
    expect(space.table('low.npy').matrix.get(2, 5)).toBeCloseTo(1);
    expect(space.table('errors.csv').matrix.get(2, 5)).toBeCloseTo(10);
  });

  test("passes on a method's options", async () => {
    const found = await workspace().json('decompose --method pcp --lambda 0.3 --max-iterations 3', {
      input: csv(spiked),
    });
    const { residual } = robustPca(spiked, { method: 'pcp', lambda: 0.3, maxIterations: 3 });
    expect(found).toMatchObject({ method: 'pcp', iterations: 3, converged: false, residual });
  });
});

describe('pca', () => {
  const files = { 'in.csv': csv([TRIAL_HEADER, ...TREATED]), 'other.csv': csv(reordered([TRIAL_HEADER, ...TREATED])) };
  const expected = pca(numbersOf(TREATED), { rank: 2, scale: 'feature' });

  test('writes the scores beside the text, and the loadings by name', async () => {
    const space = workspace(files);
    await space.json('pca in.csv --rank 2 --scale feature -o scores.csv --loadings loadings.csv');
    expect(space.text('scores.csv')).toMatch(/^name,arm,PC1,PC2\ntreated-0,treated,/);
    expect(space.table('scores.csv').matrix).toEqual(expected.scores);
    expect(space.text('loadings.csv')).toContain(
      `\nd,${expected.components.get(0, 3)},${expected.components.get(1, 3)}\n`,
    );
  });

  test('a saved model finds its columns by name, and programs can load it', async () => {
    const space = workspace({ ...files, 'short.csv': 'a,b\n1,2\n3,4\n' });
    await space.json('pca in.csv --rank 2 --scale feature --save-model model.json');
    const transformed = loadModel(JSON.parse(space.text('model.json')).model, 'pca').transform(numbersOf(TREATED));
    expect(transformed.get(9, 1)).toBeCloseTo(expected.scores.get(9, 1), 10);
    expect((await space.json('pca other.csv --model model.json')).scores).toEqual(transformed.toArray());
    expect(await space.run('pca short.csv --model model.json')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no column "c"/),
    });
    expect((await space.run('cluster in.csv --model model.json')).stderr).toMatch(
      /format is "pca", not "subspace-clustering"/,
    );
  });

  test('the first version of a model file still opens', async () => {
    const space = workspace({ 'in.csv': 'y,x\n7,5\n7,2\n' });
    const model = new URL('../fixtures/models/model-file-1.json', import.meta.url);
    const { stdout } = await space.run(['pca', 'in.csv', '--model', fileURLToPath(model), '-o', '-']);
    expect(stdout).toBe('PC1\n3\n0\n');
  });

  test('warns when one column has nearly all the variance', async () => {
    const { warnings } = await workspace().json('pca', { input: 'km,mm\n1,9000\n3,1000\n2,4000\n' });
    expect(warnings).toEqual([expect.stringMatching(/"mm".*--scale feature/)]);
  });
});

describe('contrast', () => {
  const files = {
    'all.csv': csv([TRIAL_HEADER, ...CONTROL, ...TREATED, ...SHAM]),
    'treated.csv': csv([TRIAL_HEADER, ...TREATED]),
    'control.csv': csv(reordered([TRIAL_HEADER, ...CONTROL])),
    'sham.csv': csv([TRIAL_HEADER, ...SHAM]),
  };
  const [target, control, sham] = [TREATED, CONTROL, SHAM].map(numbersOf);

  test.each([
    ['treated.csv control.csv', control, {}],
    ['treated.csv control.csv sham.csv', [control, sham], {}],
    ['treated.csv control.csv --alpha 2', control, { alpha: 2 }],
    ['all.csv --by arm --target Treated', [...control, ...sham], {}],
    ['all.csv --by arm --target treated --background control,sham', [control, sham], {}],
    ['all.csv --by arm --target treated --background sham --method cpca++', sham, { method: 'cpca++' }],
  ])('%s', async (line, background, options) => {
    const { scores } = await workspace(files).json(`contrast ${line}`);
    expect(scores).toEqual(contrastivePca(target, background, options).scores.toArray());
  });

  test('--views writes the scores at each alpha, and a saved model needs no background', async () => {
    const space = workspace(files);
    const { views } = await space.json('contrast treated.csv control.csv --views 2 -o views.csv');
    expect(space.table('views.csv').columns[1]).toBe('cPC2 at alpha 0');
    expect([...space.table('views.csv').matrix.row(3)]).toEqual(views.flatMap(({ scores }) => scores[3]));
    const { scores } = await space.json('contrast treated.csv control.csv --save-model m.json');
    expect((await space.json('contrast all.csv --by arm --target treated --model m.json')).scores[7][0]).toBeCloseTo(
      scores[7][0],
      10,
    );
  });
});

describe('cluster', () => {
  test('labels the rows, scores them, and labels others with the saved model', async () => {
    const space = workspace({ 'in.csv': csv(LINES), 'new.csv': 'd,c,b,a\n0,0,9,4.5\n-2,6,0,0\n' });
    const { scores } = await space.json('cluster in.csv --clusters 2 --truth kind -o out.csv --save-model m.json');
    expect(scores.accuracy).toBe(1);
    expect(space.text('out.csv')).toMatch(/^name,kind,cluster\ns0,even,0\ns1,odd,1\n/);
    expect((await space.json('cluster new.csv --model m.json')).labels).toEqual([1, 0]);
  });

  const shops = [
    ['shop', 'site', 'area', 'margin'],
    ...range(60).map((i) => [
      `s${i}`,
      i % 3 ? 'centre' : 'edge',
      (900 * (i % 3) + 40 * Math.sin(i)).toFixed(1),
      i === 4 ? '' : (0.1 * (i % 3) + 0.01 * Math.cos(5 * i)).toFixed(3),
    ]),
  ];

  test.each(['auto', 'k-means'])('%s takes units, categories and holes, and so does its model', async (method) => {
    const space = workspace({ 'in.csv': csv(shops), 'new.csv': 'margin,site,area\n,centre,1790.5\n0.004,edge,3.5\n' });
    const line = `cluster in.csv --clusters 3 --method ${method} --map map.csv --save-model m.json`;
    const { labels, traits, warnings } = await space.json(line);
    expect(labels).toEqual(range(60).map((i) => i % 3));
    expect(traits[0][0]).toMatchObject({ name: 'site', level: 'edge', mean: 1 });
    expect(warnings).toEqual(['Filled 1 missing cell under "margin" from similar rows.']);
    expect(space.text('map.csv')).toMatch(/^shop,site,cluster,firmness,x,y\ns0,edge,0,1,/);
    expect((await space.json('cluster new.csv --model m.json')).labels).toEqual([2, 0]);
  });

  test('leaves out a category that is excluded', async () => {
    const { stdout } = await workspace({ 'in.csv': csv(shops) }).run('cluster in.csv --clusters 3 --exclude SITE');
    expect(stdout).toMatch(/Not analysed: shop, site\./);
  });

  test.each([true, false])("passes on a method's switch: %s", async (affine) => {
    const line = `cluster --clusters 2 --method ssc --${affine ? '' : 'no-'}affine --max-iterations 5`;
    const { residual } = subspaceClustering(numbersOf(TREATED), {
      clusters: 2,
      method: 'ssc',
      affine,
      maxIterations: 5,
    });
    expect(await workspace().json(line, { input: csv([TRIAL_HEADER, ...TREATED]) })).toMatchObject({ residual });
  });
});

describe('complete', () => {
  const table = (hole) => [
    ['name', 'x', 'y', 'z'],
    ...range(12).map((i) => [`r${i}`, `${i + 1}.0`, i === 4 ? hole : `${2 * i + 2}.0`, `${3 * i + 3}.0`]),
  ];

  test('fills the holes and changes nothing else, also with a saved model', async () => {
    const space = workspace({ 'in.csv': csv(table('NA')), 'new.csv': 'z,note,x,y\n60.0,a,20.0,\n9.0,b,,6.0\n' });
    await space.json('complete in.csv -o out.csv --save-model m.json');
    expect(space.text('out.csv')).toBe(csv(table('10.0')));
    const { stdout } = await space.run('complete new.csv --model m.json -o -');
    expect(stdout).toBe('z,note,x,y\n60.0,a,20.0,40.0\n9.0,b,3.0,6.0\n');
  });

  test('fills a key that a JSON record lacks', async () => {
    const space = workspace({
      'in.json': JSON.stringify(range(12).map((i) => ({ x: i + 1, y: i === 4 ? undefined : 2 * i + 2, z: 3 * i + 3 }))),
    });
    await space.json('complete in.json -o out.json');
    expect(JSON.parse(space.text('out.json'))[4]).toEqual({ x: 5, y: 10, z: 15 });
  });

  test('gives each user the best of the items that they have not rated', async () => {
    const { cells } = await workspace().json('complete --top 2', { input: RATINGS });
    const best = (u) =>
      range(12)
        .filter((j) => !isRated(u, j))
        .reverse()
        .slice(0, 2);
    const expected = (u, j) => ({ rowName: `u${u}`, columnName: `i${j}`, value: expect.closeTo(rating(u, j), 1) });
    expect(cells).toMatchObject(range(20).flatMap((u) => best(u).map((j) => expected(u, j))));
  });

  test('estimates the pairs that a file names, and gives an average for a label that is not known', async () => {
    const space = workspace({
      'in.csv': RATINGS,
      'pairs.csv': 'user;item\nu1;i5\nu0;i8\n',
      'odd.csv': 'user,item\nada,i98\nu1,i5\nu1,i99\nada,i4\n',
    });
    for (const flags of ['', ' --transpose']) {
      const { cells } = await space.json(`complete in.csv --pairs pairs.csv${flags}`);
      expect(cells.map(({ value }) => value)).toEqual([expect.closeTo(4.5, 1), expect.closeTo(3, 1)]);
    }
    expect((await space.run('complete in.csv --pairs pairs.csv -o -')).stdout).toMatch(
      /^row,column,value\nu1,i5,4\.[45]/,
    );
    const { stdout, stderr } = await space.run('complete in.csv --pairs odd.csv --json');
    expect(stderr).toMatch(/Answered 3 pairs with an average.*"ada", "i98", "i99"/);
    expect(JSON.parse(stdout).cells).toMatchObject([
      { rowName: 'ada', columnName: 'i98', value: expect.closeTo(5.94, 0) },
      { rowName: 'u1', columnName: 'i5', value: expect.closeTo(4.5, 1) },
      { rowName: 'u1', columnName: 'i99', value: expect.closeTo(4.75, 1) },
      { rowName: 'ada', columnName: 'i4', value: expect.closeTo(5, 1) },
    ]);
  });

  test.each([
    ['blank lines', 'u1,i5\n,\n  \n---,---\n\nu0,i8\n\n'],
    ['carriage returns', 'user,item\ru1,i5\ru0,i8\r'],
    ['a title', 'Asked on Monday\n\nuser,item\nu1, i5\nu0, i8\n'],
    ['the fields the other way round', 'Item,User\ni5,u1\ni8,u0\n'],
  ])('reads pairs with %s', async (_, pairs) => {
    const { cells } = await workspace({ 'in.csv': RATINGS, 'pairs.csv': pairs }).json(
      'complete in.csv --pairs pairs.csv',
    );
    expect(cells.map(({ rowName, columnName }) => rowName + columnName)).toEqual(['u1i5', 'u0i8']);
  });

  test('warns of two spellings of a label', async () => {
    const { stderr } = await workspace().run('complete', { input: RATINGS.replace('u1,', 'U1.,') });
    expect(stderr).toContain('"U1." and "u1" count as two labels');
  });

  test("a saved model matches a new user's items by name", async () => {
    const rated = [9, 2, 7, 4, 0].map((j) => ['ada', `i${j}`, rating(2, j)]);
    const space = workspace({
      'in.csv': RATINGS,
      'new.csv': csv([['user', 'item', 'rating'], ['ada', 'unseen', 1], ...rated]),
    });
    await space.json('complete in.csv --save-model m.json -o all.csv');
    expect(space.table('all.csv')).toMatchObject({ shape: [20, 12], rowNames: range(20).map((u) => `u${u}`) });
    const { cells } = await space.json('complete new.csv --model m.json --top 1');
    expect(cells).toMatchObject([{ rowName: 'ada', columnName: 'i11', value: expect.closeTo(rating(2, 11), 1) }]);
  });
});
