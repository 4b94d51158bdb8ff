import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { readMatrix, writeMatrix } from '../../src/io/index.js';
import { describeInBrowser } from '../support/browser.js';
import { normal } from '../support/matrices.js';
import { csvFile, range, slipped, stock } from './data.js';
import { file, useSite, visit } from './site.js';

const SLIPS = [
  [4, 2, slipped],
  [30, 1, () => 'norht'],
  [77, 3, slipped],
];
const linesOf = ({ buffer }) => String(buffer).trim().split(/\r?\n/);

describeInBrowser('the playground, on tables', (open) => {
  const site = useSite();

  test('a review changes what was accepted, in the layout of the file, and outlasts a visit to another job', async () => {
    const { page, give, agree, download, settled, set } = await visit(open, site, 'wrong-cells');
    const input = file("it's &amp; $HOME.csv", stock(SLIPS));
    expect(await give(input)).toMatch(/^3 suspect cells.* in 120 rows$/);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(await page.innerText('#notes')).toContain('To choose, set “Lines to skip”.');
    const [cleaned, , model] = await agree([0, 1, 2], input);
    expect(String(cleaned.buffer)).toBe(stock());

    const line = (row) => page.locator('.review tbody tr', { hasText: `00${1000 + row}` }).first();
    await line(30).press('r');
    await line(4).press('e');
    await page.keyboard.type('51.25\n');
    expect(
      await line(4)
        .locator('input')
        .evaluate((box) => box.validationMessage),
    ).toMatch(/as this column does/);
    await line(4).locator('input').fill('51,25');
    await page.keyboard.press('Enter');
    await page.click('nav a[href="#recommend"]');
    await page.goBack();
    await page.getByText('2 of 3 changes accepted').waitFor();
    const [reviewed] = await agree([0], input, await download(1));
    expect(String(reviewed.buffer)).toBe(stock([SLIPS[1], [4, 2, () => '51,25']]));

    // A file that cannot be read takes nothing away.
    expect(await give(file('ragged.csv', 'a,b,c\n1,2,3\n4,5\n6,7,8\n'))).toMatch(
      /^ragged.csv: Line 3.*set “Delimiter”/,
    );
    await page.getByRole('button', { name: "Back to it's &amp; $HOME.csv" }).click();
    await settled();
    expect((await download()).buffer).toEqual(reviewed.buffer);
    expect(await set('Threshold, in deviations', '-1')).toMatch(/^Threshold, in deviations: /);
    await set('Threshold, in deviations', '');

    await set('Use a saved model…', model);
    const next = file('next.csv', stock([[2, 2, slipped]], { seed: 2, rows: 6 }));
    expect(await give(next)).toMatch(/^1 suspect cell/);
    expect(String((await agree([0], next, model))[0].buffer)).toBe(stock([], { seed: 2, rows: 6 }));
  });

  test('every finding of a long list can be reached, and only a page of them is drawn', async () => {
    const { page, give, press, download } = await visit(open, site, 'wrong-cells');
    const typos = range(130).map((k) => [9 * k, 5, (text) => `${text}x`]);
    await give(file('long.csv', stock(typos, { rows: 1200 })));
    expect(await page.locator('.review tbody tr').count()).toBe(100);
    await page.locator('.review tbody tr').first().press('End');
    expect(await page.innerText('.list output')).toMatch(/^101 to (1[34]\d) of \1$/);
    await press('Reject all');
    // Cancelling another file brings this one back, with its verdicts.
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], 'dropped.csv'));
      dispatchEvent(new DragEvent('drop', { dataTransfer }));
      document.querySelector('#stop').click();
    }, stock());
    expect(await page.innerText('#source')).toBe('long.csv');
    expect(String((await download()).buffer)).toBe(stock(typos, { rows: 1200 }));
  });

  test('holes are filled in the style of their columns, with ranges, and a role can be changed', async () => {
    const { page, give, agree, set } = await visit(open, site, 'holes');
    const input = file('stock.csv', stock([1, 2, 4, 5].map((col) => [7, col, () => ''])));
    expect(await give(input)).toBe('Filled 4 holes in 120 rows');
    expect(await page.innerText('#view')).toMatch(/south\s+\d+% sure[\s\S]*\d\d% to \d\d%/);
    const [filled] = await agree([0, 1], input);
    expect(linesOf(filled)[10]).toMatch(/^001007;south;\d\d,\d;\d\d,\d;\d\d%;\d{3}$/);
    expect(linesOf(filled).toSpliced(10, 1)).toEqual(linesOf(input).toSpliced(10, 1));

    expect(await set('count', 'text')).toBe('Filled 3 holes in 120 rows');
    await set('Add the ranges to the download', true);
    expect(linesOf((await agree([0], input))[0])[2]).toMatch(
      /count;length lower;length upper;share lower;share upper$/,
    );
  });

  test('a workbook comes back as one, with the chosen sheet filled', async () => {
    const { page, give, agree, set } = await visit(open, site, 'holes');
    const input = file('book.xlsx', readFileSync('test/fixtures/files/report.xlsx'));
    await give(input);
    const sheet = await page.getByLabel('Sheet', { exact: true }).locator('option').nth(1).innerText();
    await set('Sheet', sheet);
    const [filled] = await agree([0], input);
    expect(readMatrix(filled.buffer, { sheet }).format).toBe('xlsx');
  });

  test.each(['xlsx', 'parquet', 'arrow'])('a repair goes back into %s', async (format) => {
    const { give, download } = await visit(open, site, 'wrong-cells');
    const [wrong, right] = [stock([SLIPS[0]]), stock()].map((text) => readMatrix(text));
    await give(file(`stock.${format}`, writeMatrix(wrong, { format })));
    const { name, buffer } = await download();
    const read = readMatrix(buffer);
    expect([name, read.format, read.matrix]).toEqual([`stock-cleaned.${format}`, format, right.matrix]);
  });

  test('two files are contrasted, given one after the other with columns in any order', async () => {
    const { page, give, agree, set } = await visit(open, site, 'contrast');
    const random = new Random(3);
    const draw = () => normal(random).toFixed(2);
    const caseOf = (i) => [`P${i}`, draw(), ...[draw(), draw()].map((noise) => 9 * (i % 2) + Number(noise))];
    const cases = csvFile('cases.csv', [['id', 'a', 'b', 'c'], ...range(40).map(caseOf)]);
    const controls = csvFile('controls.csv', [
      ['c', 'id', 'b', 'a'],
      ...range(30).map((i) => [draw(), `C${i}`, draw(), draw()]),
    ]);
    expect(await give(cases)).toMatch(/Now choose its background/);
    expect(await give(controls)).toBe('40 rows against a background of 30');
    const [scores, loadings] = await agree([0, 1], cases, controls);
    expect(linesOf(scores).slice(0, 2)).toEqual(['id,cPC1,cPC2', expect.stringMatching(/^P0,/)]);
    expect(
      readMatrix(loadings.buffer)
        .matrix.toArray()
        .map(([weight]) => weight > 0.5),
    ).toEqual([false, true, true]);

    await set('Background', 'cases.csv');
    await page.getByRole('slider', { name: 'Alpha' }).press('End');
    await page.getByText('Contrastive PCA, α = 1000').waitFor();
    const [swapped] = await agree([0], cases, controls);
    expect([swapped.name, linesOf(swapped)[1]]).toEqual(['controls-scores.csv', expect.stringMatching(/^C0,/)]);

    const armOf = (i) => (i % 2 ? ['"drug, high"', i * i, 2.5] : ['none', i, 2.5]);
    const tied = csvFile('tied.csv', [['arm', 'a', 'constant'], ...range(40).map(armOf)]);
    await give(tied);
    expect(await page.innerText('#warnings')).toMatch(/is only rounding noise/);
    expect(linesOf((await agree([0], tied))[0])[0]).toBe('arm,cPC1,cPC2');
  });

  test('a table with holes is clustered, and another count needs no refit', async () => {
    const { page, give, agree, set } = await visit(open, site, 'clusters');
    const random = new Random(4);
    const rowOf = (i) => [
      `R${i}`,
      ...range(4).map((j) => (i === 5 && j === 1 ? '' : (20 * (i % 3 === j) + normal(random)).toFixed(2))),
    ];
    const input = csvFile('blobs.csv', [['name', 'a', 'b', 'c', 'd'], ...range(90).map(rowOf)]);
    const labelsIn = ([saved]) => [...readMatrix(saved.buffer).matrix.data];
    await give(input);
    expect(await set('Clusters to look for', '3')).toBe('90 rows in 3 clusters');
    const labels = labelsIn(await agree([0, 1, 2], input));
    expect([labels, new Set(labels).size]).toEqual([range(90).map((i) => labels[i % 3]), 3]);
    expect(await page.locator('#view svg text').allTextContents()).toEqual(['0', '1', '2']);

    expect(await set('Merge or split', '2')).toBe('90 rows in 2 clusters');
    const merged = labelsIn(await agree([0], input));
    expect([merged, new Set(merged).size]).toEqual([range(90).map((i) => merged[i % 3]), 2]);
  });

  test('each user is offered what is missing from their kind of basket', async () => {
    const { give, agree, set } = await visit(open, site, 'recommend');
    const kinds = [
      ['tea', 'milk', 'scones', 'jam'],
      ['nails', 'glue', 'saw', 'paint'],
    ];
    const events = range(80).flatMap((u) =>
      kinds[u % 2].filter((_, k) => k !== (u >> 1) % 4).map((item) => [`u${u}`, item]),
    );
    const input = csvFile('orders.csv', [['customer', 'product'], ...events]);
    expect(await give(input)).toBe('Lists for 80 users');
    await set('Items in a list', '1');
    const [lists] = await agree([0, 1], input);
    expect(
      linesOf(lists)
        .slice(1)
        .map((line) => line.split(',')[2]),
    ).toEqual(range(80).map((u) => kinds[u % 2][(u >> 1) % 4]));
    await set('Lists for', 'likes');
    await set('Names', 'nails, glue, saw');
    expect(linesOf((await agree([0], input))[0])[1]).toMatch(/^new user,1,paint,/);
  });

  test('a stuck sensor is one lasting fault, and a checkpoint carries it on to the next file', async () => {
    const { give, agree, set, download } = await visit(open, site, 'watch');
    const random = new Random(6);
    const rows = range(700).map((t) =>
      range(6).map((j) => (10 + (j + 1) * Math.sin(t / 9) + 0.05 * normal(random)).toFixed(3)),
    );
    for (const row of rows.slice(400, 600)) row[2] = rows[399][2];
    const [morning, evening] = [rows.slice(0, 500), rows.slice(500)].map((part, k) =>
      csvFile(`log${k}.csv`, [[...'abcdef'], ...part]),
    );
    expect(await give(morning)).toMatch(/^1 lasting fault .* in 500 rows$/);
    expect(String((await download()).buffer)).toMatch(/^stuck,start,\d+,4\d\d,,c,/m);
    const [, checkpoint] = await agree([1, 2], morning);
    await give(evening);
    await set('Go on from a checkpoint…', checkpoint);
    const [findings] = await agree([1], evening, checkpoint);
    expect(linesOf(findings).map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ event: 'end', columnName: 'c' }),
    );
  });

  test('on a dark phone, the samples of the table jobs fit the screen', async () => {
    const { page, settled } = await visit(open, site, '', {
      viewport: { width: 340, height: 700 },
      colorScheme: 'dark',
    });
    for (const title of [
      'Find wrong cells',
      'Fill holes',
      'Watch a stream',
      'Recommend',
      'Contrast two sets',
      'Cluster',
    ]) {
      await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
      await page.locator('h2', { hasText: title }).waitFor();
      await settled();
      expect(await page.getAttribute('main', 'data-state'), title).toBe('done');
      expect(await page.evaluate(() => document.documentElement.scrollWidth), title).toBe(340);
    }
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(17, 19, 24)');
  });
});
