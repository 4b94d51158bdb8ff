import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { concatenate } from '../../src/io/bytes.js';
import { Accepted, FindingsWriter } from '../../src/jobs/findings-list.js';
import { RowSample } from '../../src/jobs/sample.js';
import { TableFile } from '../../src/jobs/table-file.js';
import { TableWriter } from '../../src/jobs/table-writer.js';
import { range } from '../cli/data.js';
import { workbook } from '../io/workbook.js';

const bytesOf = (contents) => (typeof contents === 'string' ? Buffer.from(contents) : contents);
const open = (contents, options = {}) => TableFile.open(bytesOf(contents), options);
const recordsOf = (file) => [...file.blocks()].flatMap(({ table }) => table.toRecords());
const rolesOf = (file) => file.columns.map(({ role }) => role).join(' ');

async function collected(format, write) {
  const pieces = [];
  await write({ format, write: (bytes) => void pieces.push(bytes) });
  return Buffer.from(concatenate(pieces));
}

/** The file with `[row, col, value, lower, upper]` changed. */
function changed(contents, format, changes, { bounded = [], ...options } = {}) {
  const file = open(contents, options);
  return collected(format, async (destination) => {
    const writer = new TableWriter(
      file,
      destination,
      bounded.map((col) => file.columns[col]),
    );
    for (const block of file.blocks()) {
      const own = changes.filter(([row]) => row >= block.start && row < block.start + block.rows.length);
      await writer.write(
        block,
        own.map(([row, col, value, lower, upper]) => ({ row: row - block.start, col, value, lower, upper })),
      );
    }
    await writer.end();
  });
}

describe('reading', () => {
  const orders = (edit = (line) => line) =>
    `PID;barcode;day;site;share;price\n${range(24)
      .map((i) =>
        edit(
          `${500 + 7 * i};1234567890123456${7000 + i};${i + 1}.03.2024;${['NA', 'EU', 'None'][i % 3]};${i},5%;1.2${i % 10}0,50 €`,
          i,
        ),
      )
      .join('\n')}`;

  test("numbers are read in the file's style, and identifiers digit for digit", () => {
    const file = open(orders());
    expect(rolesOf(file)).toBe('id id date category number number');
    expect(recordsOf(file)[2]).toEqual({
      PID: '514',
      barcode: '12345678901234567002',
      day: '3.03.2024',
      site: 'None',
      share: 0.025,
      price: 1220.5,
    });
  });

  test.each(['3433x', '1O.7', '12 kg', 'inf', '1.5'])('a stray %s is passed on as its text', (stray) => {
    const file = open(orders((line, i) => (i === 5 ? line.replace(/[^;]*$/, stray) : line)));
    expect(recordsOf(file).slice(4, 6)).toMatchObject([{ price: 1240.5 }, { price: stray }]);
  });

  test('what the user states comes first', () => {
    expect(rolesOf(open(orders(), { exclude: ['share'], id: ['day'], role: [['pid', 'number']] }))).toBe(
      'number id id category text number',
    );
    expect(rolesOf(open(orders(), { columns: ['PID', 'site'] }))).toBe('number text text category text text');
  });

  test('a model says how to read a column that has no number in it', () => {
    const fitted = [
      { name: 'b', role: 'category' },
      { name: 'a', role: 'number' },
    ];
    expect(recordsOf(open('a,b,c\nheavy,1,x\n,2,y\n', { fitted, header: true }))).toEqual([
      { a: 'heavy', b: '1', c: 'x' },
      { a: null, b: '2', c: 'y' },
    ]);
  });

  test('a sample is seeded, and even over the file', () => {
    const draw = (seed) => {
      const sample = new RowSample(seed);
      for (const at of range(60_000)) sample.add({ at, fields: [] });
      return sample.take().map(({ at }) => at);
    };
    const drawn = draw(1);
    expect([drawn.length, drawn[10_000] / 30_000]).toEqual([20_000, expect.closeTo(1, 1)]);
    expect(draw(1)).toEqual(drawn);
    expect(draw(2)).not.toEqual(drawn);
  });
});

describe('writing', () => {
  const TYPED = 'name,kind,mass,note\r\nAda,"a ""b""",1.50,x\r\nBo, c ,2.25,"two\r\nlines"\r\nCy,c,,z\r\n';

  test('text is quoted and kept from running, and a number keeps its digits', async () => {
    const written = await changed(TYPED, 'csv', [
      [0, 1, 'c'],
      [0, 2, null],
      [1, 1, '=a,"b"'],
      [2, 2, 3.125],
    ]);
    expect(String(written)).toBe(
      'name,kind,mass,note\r\nAda,"c",,x\r\nBo, "\'=a,""b""" ,2.25,"two\r\nlines"\r\nCy,c,3.125,z\r\n',
    );
  });

  test('bounds go into new columns', async () => {
    expect(String(await changed(TYPED, 'csv', [[2, 2, 3, 2.5, 4]], { bounded: [2] }))).toBe(
      'name,kind,mass,note,mass lower,mass upper\r\nAda,"a ""b""",1.50,x,,\r\nBo, c ,2.25,"two\r\nlines",,\r\nCy,c,3.00,z,2.50,4.00\r\n',
    );
  });

  test('JSON keeps its types', async () => {
    const text = JSON.stringify(range(6).map((i) => ({ x: i ? i * i : '1x', ok: i ? i > 2 : null })));
    expect(
      String(
        await changed(text, 'json', [
          [0, 0, 7],
          [0, 1, 'true'],
          [1, 0, null],
        ]),
      ),
    ).toBe(text.replace('"1x","ok":null', '7,"ok":true').replace('"x":1,', '"x":null,'));
  });

  test('another format keeps a stray that was not mended', async () => {
    expect(String(await changed('a,b\n1,2\n3,4x\n5,6\n7,9\n8,1\n9,3\n', 'jsonl', []))).toContain(
      '{"a":3,"b":"4x"}\n{"a":5,"b":6}',
    );
  });

  test("a workbook gains the cells that it did not store, in their columns' styles", async () => {
    const row = (i) => [
      { xml: ` s="1"><v>${45_000 + i}</v>` },
      { xml: ` s="2"><v>${i * i}</v>` },
      'ab'[i % 2],
      { xml: ` t="b"><v>${i % 2}</v>` },
    ];
    const book = workbook([['day', 'mass', 'kind', 'ok'], ...range(8).map(row), [null, null, 'a', null]]);
    const written = await changed(book, 'xlsx', [
      [8, 0, '2023-03-25'],
      [8, 1, 5],
      [8, 2, '=b'],
      [8, 3, 'TRUE'],
    ]);
    expect(strFromU8(unzipSync(written)['xl/worksheet.xml'])).toContain(
      '<row r="10"><c r="A10" s="1"><v>45010</v></c><c r="B10" s="2"><v>5</v></c><c r="C10" t="inlineStr"><is><t xml:space="preserve">=b</t></is></c><c r="D10" t="b"><v>1</v></c></row>',
    );
  });

  test('a long file comes in blocks, and goes out with only its edits', async () => {
    const rest = ',7'.repeat(99);
    const text = `Title\n\nid,${range(99).map((j) => `c${j}`)}\n${range(20_100)
      .map((i) => `${i}${rest}\n`)
      .join('')}Total${rest}\n`;
    const written = await changed(text, 'csv', [
      [0, 1, 8],
      [499, 99, 8],
      [500, 1, 8],
      [20_099, 2, 8],
    ]);
    const expected = text
      .replace('\n0,7', '\n0,8')
      .replace('7\n500,7', '8\n500,8')
      .replace('\n20099,7,7', '\n20099,7,8');
    expect(String(written) === expected).toBe(true);
    const [first] = open(text).blocks();
    expect([first.rows.length, first.table.columns[0].role]).toEqual([500, 'id']);
  });
});

describe('a list of findings', () => {
  const FINDINGS = [
    { kind: 'cell', row: 3, name: '=007', column: 'mass', value: 1234.567 },
    { kind: 'cell', row: 4, column: 'kind', value: 'a, "b"' },
    { kind: 'row', row: 5 },
    { kind: 'marker', column: 'mass', value: -999 },
  ].map((finding) => ({ ...finding, mended: false, reason: 'why' }));
  const listOf = (findings, format) =>
    collected(format, async (destination) => {
      const writer = new FindingsWriter(destination);
      await writer.write(findings);
      await writer.end();
    });

  test.each(['csv', 'tsv', 'xlsx', 'json', 'jsonl'])('in %s accepts its own, and no others', async (format) => {
    const accepted = new Accepted(await listOf(FINDINGS, format));
    const [named, numbered, , marker] = FINDINGS;
    expect([...FINDINGS, { ...named, row: 90 }].map((finding) => accepted.has(finding))).not.toContain(false);
    const others = [
      { ...named, value: 1234.568 },
      { ...named, name: 'x' },
      { ...numbered, row: 5 },
      { ...marker, value: 0 },
    ];
    expect(others.map((finding) => accepted.has(finding))).not.toContain(true);
    expect(new Accepted(await listOf([], format)).has(named)).toBe(false);
  });

  test('is still read after a spreadsheet has saved it', () => {
    expect(
      new Accepted(Buffer.from('\ufeffRow;Name;Column;Found;Remark\r\n4;=007;mass;1234,567;checked\r\n')).has(
        FINDINGS[0],
      ),
    ).toBe(true);
  });
});
