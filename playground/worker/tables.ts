// Cleaning and filling a table.

import type { ColumnRole } from '../../src/core/table/roles.js';
import { Archive } from '../../src/io/binary/zip.js';
import { openWorkbook } from '../../src/io/formats/xlsx-workbook.js';
import type { NumericColumn } from '../../src/io/table/columns.js';
import { toText } from '../../src/io/table/tabulate.js';
import { WRITE_FORMATS, type WriteFormat } from '../../src/io/write.js';
import { cleanTable } from '../../src/jobs/clean.js';
import { type Fill, fillTable } from '../../src/jobs/fill.js';
import type { Finding, Shown } from '../../src/jobs/findings.js';
import { FindingsWriter } from '../../src/jobs/findings-list.js';
import { applyRepairs, type Repair } from '../../src/jobs/review.js';
import { inFile } from '../../src/jobs/samples/open.js';
import { isArray, TableFile, type TableOptions } from '../../src/jobs/table-file.js';
import { styleFor } from '../../src/jobs/table-writer.js';
import type { Figure } from '../../src/plot/draw.js';
import type { ColumnError, TableModel } from '../../src/tables/results.js';
import { engineOf, Gathered, modelBlob, named, type OnProgress, readModel, SHARED_FROM } from './support.js';

export interface TableRequest {
  file: File;
  options: TableOptions;
  model?: File;
}

export interface ColumnFacts {
  name: string;
  role: ColumnRole;
  numeric?: Pick<NumericColumn, 'decimal' | 'units'>;
}

export interface TableFacts {
  rows: number;
  columns: ColumnFacts[];
  /** What a copy of it is written as. */
  format: WriteFormat;
  isArray: boolean;
  notes: readonly string[];
  warnings: string[];
  map: Figure;
  model: Blob;
}

/** Values as the file writes them. */
export interface Spelled {
  found: string;
  estimate: string;
  range: string;
}

/** The fills that the page lists. The download has them all. */
const MOST_FILLS = 50_000;

/** The names of a workbook's sheets, and none for any other file. */
export async function sheetsOf(file: File): Promise<string[]> {
  if ((await file.slice(0, 2).text()) !== 'PK') return [];
  try {
    return openWorkbook(new Archive((await named(file)).bytes, {})).sheets.map(({ name }) => name);
  } catch {
    // The job's own reading says what is wrong.
    return [];
  }
}

export async function clean(
  request: TableRequest & { threshold?: number },
  onProgress: OnProgress,
): Promise<TableFacts & { findings: (Finding & Spelled)[] }> {
  const { table, model } = await open(request);
  const spell = speller(table);
  const { findings, ...cleaned } = await cleanTable(table, {
    ...{ engine: engineOf(onProgress, request.file.size > SHARED_FROM), onBlock: onProgress },
    ...{ model, threshold: request.threshold, mend: 'sure', keep: Number.POSITIVE_INFINITY },
  });
  const typed = typedIn(table, findings);
  return {
    ...factsOf(table, cleaned),
    map: cleaned.map.figure('Score'),
    findings: findings.map((finding) => ({
      ...finding,
      ...spell(finding, finding.expected),
      found: typed.get(finding) ?? String(finding.value ?? ''),
    })),
  };
}

export async function repair(request: TableRequest & { repairs: Repair[] }): Promise<Blob> {
  const { table } = await open(request);
  const output = new Gathered(formatOf(table));
  await applyRepairs(table, request.repairs, output);
  return output.blob;
}

export async function listFindings(findings: Finding[]): Promise<Blob> {
  const list = new Gathered('csv');
  const writer = new FindingsWriter(list);
  await writer.write(findings);
  await writer.end();
  return list.blob;
}

export async function fill(
  request: TableRequest & { intervals: boolean },
  onProgress: OnProgress,
): Promise<TableFacts & { fills: (Fill & Spelled)[]; total: number; errors: ColumnError[]; filled: Blob }> {
  const { table, model } = await open(request);
  if (table.sheet.document.format === 'ratings')
    throw new Error(
      `${request.file.name} holds ratings, which “Recommend” takes. For a plain table, set the format option to csv.`,
    );
  const spell = speller(table);
  const output = new Gathered(formatOf(table));
  const { fills, total, errors, ...filled } = await fillTable(table, {
    ...{ engine: engineOf(onProgress, request.file.size > SHARED_FROM), onBlock: onProgress },
    ...{ model, intervals: request.intervals, keep: MOST_FILLS, output },
  });
  return {
    ...factsOf(table, filled),
    ...{ total, errors, filled: output.blob, map: filled.map.counted('Missing cells in a tile') },
    fills: fills.map((entry) => ({ ...entry, ...spell(entry, entry.value), found: '' })),
  };
}

async function open({ file, options, model: saved }: TableRequest): Promise<{ table: TableFile; model?: TableModel }> {
  const model = await readModel(saved, 'table');
  const { name, bytes } = await named(file);
  return { model, table: inFile(name, () => TableFile.open(bytes, { ...options, fitted: model?.columns })) };
}

const formatOf = ({ sheet }: TableFile): WriteFormat =>
  WRITE_FORMATS.find((format) => format === sheet.document.format) ?? 'csv';

function factsOf(table: TableFile, result: { model: TableModel; warnings: string[] }): Omit<TableFacts, 'map'> {
  const { sheet, columns, notes } = table;
  return {
    rows: sheet.height,
    columns: columns.map(({ name, role, numeric }) => ({
      name,
      role,
      numeric: numeric && { decimal: numeric.decimal, units: numeric.units },
    })),
    format: formatOf(table),
    isArray: isArray(sheet.document.format),
    notes,
    warnings: result.warnings,
    model: modelBlob(result.model),
  };
}

function speller(table: TableFile): (entry: Finding | Fill, estimate?: Shown) => Omit<Spelled, 'found'> {
  const styles = table.columns.map((column) => styleFor(column, table));
  return ({ col = 0, lower, upper }, estimate) => {
    const write = (value: Shown = ''): string => (typeof value === 'number' ? styles[col](value) : value);
    return { estimate: write(estimate), range: [...new Set([write(lower), write(upper)])].join(' to ') };
  };
}

/** The fields that the findings are about, as they were typed. */
function typedIn({ sheet, columns }: TableFile, findings: readonly Finding[]): Map<Finding, string> {
  const cells = findings.filter(({ kind }) => kind === 'cell') as Required<Finding>[];
  cells.sort((a, b) => a.row - b.row);
  const typed = new Map<Finding, string>();
  let [row, next] = [0, 0];
  for (const { fields } of sheet.rows()) {
    if (next === cells.length) break;
    for (; cells[next]?.row === row; next++)
      typed.set(cells[next], toText(fields[columns[cells[next].col].position] ?? ''));
    row++;
  }
  return typed;
}
