// The job of cleaning a table: a file in; findings, and the file with its sure repairs, out.

import { Tiles } from '../plot/figures/outliers.js';
import type { TableModel } from '../tables/results.js';
import { type Finding, findingsIn, type Mend, worstFirst } from './findings.js';
import { type Accepted, FindingsWriter } from './findings-list.js';
import { type Judging, judgeBlocks } from './judge.js';
import { FINDINGS, Notices } from './notices.js';
import { rowLabel } from './row-names.js';
import { detached } from './sample.js';
import type { TableFile } from './table-file.js';
import { type Destination, TableWriter } from './table-writer.js';

export interface Cleaning extends Judging {
  threshold?: number;
  mend: Mend;
  accepted?: Accepted;
  /** How many of the worst findings to return. */
  keep: number;
  output?: Destination;
  list?: Destination;
}

export interface Cleaned {
  model: TableModel;
  /** Worst first. */
  findings: Finding[];
  /** Of all the findings, kept or not, but for the accepted ones. */
  counts: Record<Finding['kind'], number>;
  total: number;
  /** The rows that have a wrong cell. */
  rows: number;
  mended: number;
  accepted: number;
  warnings: string[];
  /** Where the wrong cells are. */
  map: Tiles;
}

export async function cleanTable(file: TableFile, cleaning: Cleaning): Promise<Cleaned> {
  const { engine, threshold, mend, accepted, keep, output, list } = cleaning;
  const [writer, lister] = [output && new TableWriter(file, output), list && new FindingsWriter(list)];
  const notices = new Notices();
  const map = new Tiles(
    file.sheet.height,
    file.columns.map(({ name }) => name),
  );
  const counts = { cell: 0, row: 0, repeat: 0, marker: 0, shift: 0 };
  const tally = { total: 0, rows: 0, mended: 0, accepted: 0 };
  const worst: Finding[] = [];
  let model = cleaning.model;

  const verdicts = judgeBlocks(
    file,
    cleaning,
    (table, options) => engine.findOutliers(table, { ...options, threshold }),
    (table, fitted) => fitted.check(table, { threshold }),
  );
  for await (const [block, result] of verdicts) {
    const all = [...notices.add(block, result.notices), ...findingsIn(block, result, mend)];
    const findings = all.filter((finding) => !accepted?.has(finding));
    const cells = findings.filter(({ kind }) => kind === 'cell') as Required<Finding>[];
    const changes = cells
      .filter(({ mended }) => mended)
      .map(({ row, col, expected }) => ({ row: row - block.start, col, value: mend === 'blank' ? null : expected }));
    await writer?.write(block, changes);
    await lister?.write(findings);

    model = result.model;
    for (const { kind } of findings) counts[kind]++;
    for (const { row, col, score, name } of cells) map.add(row, col, score, () => detached(rowLabel(row, name)));
    tally.total += findings.length;
    tally.rows += new Set(cells.map(({ row }) => row)).size;
    tally.mended += changes.length;
    tally.accepted += all.length - findings.length;
    for (const finding of detached(findings.sort(worstFirst).slice(0, keep))) worst.push(finding);
    if (worst.length > keep) worst.sort(worstFirst).length = keep;
  }
  await writer?.end();
  await lister?.end();
  const findings = worst.sort(worstFirst);
  return { model: model as TableModel, findings, counts, ...tally, warnings: notices.warnings(FINDINGS), map };
}
