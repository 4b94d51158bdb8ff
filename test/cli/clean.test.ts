import { describe, expect, test } from 'vitest';
import { delimited } from '../io/sample.js';
import { workspace } from './command.js';

const CSV = delimited();

test('names the wrong cell, with the value found and the value expected', async () => {
  const { status, stdout, stderr } = await workspace({ 'in.csv': CSV }).run('clean in.csv');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain(
    'Read in.csv: 30 rows, 5 columns, 1 missing cell.\n  Numbers: height, weight, balance\n  Categories: group\n  Not analysed: name\n',
  );
  expect(stdout).toMatch(/Sample 8 +weight +672 +6[67]\.\d+ /);
});

test('--json gives the cells by position and by name, from standard input too', async () => {
  expect(JSON.parse((await workspace().run('clean --json', { input: CSV })).stdout)).toMatchObject({
    rows: 30,
    columns: ['height', 'weight', 'balance'],
    cells: [{ row: 7, col: 1, rowName: 'Sample 8', columnName: 'weight', value: 672, expected: expect.closeTo(67, 0) }],
  });
});

describe('the output', () => {
  const repaired = (text) => text.replace(/(Sample 8,[\d.]+),6[67](\.\d)?,/, '$1,672,');

  test('differs from the input in the wrong cell alone', async () => {
    const typed = `\ufeffMy title\r\n\r\n${delimited({ end: '\r\n', missing: 'NA' }).replace('Zoë', '" Zoë,\r\n""Z"""')}`;
    const space = workspace({ 'in.csv': typed });
    expect((await space.run('clean in.csv -o out.csv')).stdout).toContain('Wrote out.csv.');
    expect(space.text('out.csv')).not.toBe(typed);
    expect(repaired(space.text('out.csv'))).toBe(typed);
    expect(space.list()).toEqual(['in.csv', 'out.csv']);
  });

  test('may be standard output, and the report then moves aside', async () => {
    const { stdout, stderr } = await workspace().run('clean -o -', { input: CSV });
    expect(stdout).not.toBe(CSV);
    expect(repaired(stdout)).toBe(CSV);
    expect(stderr).toContain('Sample 8');
  });

  test('keeps its orientation under --transpose', async () => {
    const lines = CSV.trim().split('\n');
    const sideways = [0, 1, 2, 3].map((j) => `${lines.map((line) => line.split(',')[j]).join()}\n`).join('');
    const space = workspace({ 'in.csv': sideways });
    expect((await space.run('clean in.csv --transpose -o out.csv')).stdout).toMatch(/Sample 8 +weight +672/);
    expect(space.text('out.csv')).toMatch(new RegExp(`^${sideways.replace(',672,', ',6[67](\\.\\d)?,')}$`));
  });
});
