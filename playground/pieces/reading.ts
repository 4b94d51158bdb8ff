// The controls for how a file is read. Each has the name of its option, so that messages can point to it.

import { FORMATS, type ReadOptions } from '../../src/io/types.js';
import type { Run } from '../job.js';
import { checkbox, controlsIn, field, fold, listIn, numberIn, numberInput, offer, select } from './controls.js';
import { h } from './dom.js';

export const TABLE_FORMATS = 'CSV, Excel, Parquet, Arrow, JSON, NumPy or MATLAB';

const AUTO = ['', 'automatic'] as const;
const text = (name: string, placeholder: string): HTMLInputElement => h('input', { type: 'text', name, placeholder });

export class Reading {
  readonly sheetField: HTMLElement;
  readonly more: HTMLElement;
  private readonly sheet = select('sheet', []);
  private readonly missing = text('missing', '-999, <LOD');
  private readonly exclude = text('exclude', 'names, with commas');
  private readonly columns = text('columns', 'names, with commas');
  private readonly header = select('header', [AUTO, ['true', 'names'], ['false', 'data']]);
  private readonly skipRows = numberInput('skipRows', { min: '0', placeholder: 'automatic' });
  private readonly delimiter = select('delimiter', [AUTO, ',', ';', ['\t', 'tab'], '|', [' ', 'space']]);
  private readonly decimal = select('decimal', [AUTO, '.', ',']);
  private readonly encoding = text('encoding', 'automatic');
  private readonly format = select('format', [AUTO, ...FORMATS]);
  private readonly variable = text('variable', 'the largest');
  private readonly skipHidden = checkbox('Skip hidden rows and columns', 'skipHidden');
  private isSurveyed = false;

  /** @param files - Those that the options are for. Only a lone workbook gets a choice of sheets. */
  constructor(
    private readonly files: File[],
    { columnsLabel = 'Use only columns', only }: { columnsLabel?: string; only?: (keyof ReadOptions)[] } = {},
  ) {
    this.sheetField = Object.assign(field('Sheet', this.sheet), { hidden: true });
    this.skipHidden[0].hidden = true;
    this.more = fold(
      'How the file is read',
      field('Also missing', this.missing),
      field('Leave out columns', this.exclude),
      field(columnsLabel, this.columns),
      field('First row', this.header),
      field('Lines to skip', this.skipRows),
      field('Delimiter', this.delimiter),
      field('Decimal mark', this.decimal),
      field('Encoding', this.encoding),
      field('Format', this.format),
      field('Array in the file', this.variable),
      this.skipHidden[0],
    );
    for (const control of controlsIn([this.more]))
      if (only?.every((name) => name !== control.name)) control.parentElement?.remove();
  }

  addMissing(spelling: string): void {
    this.missing.value = [this.missing.value, spelling.replaceAll(',', '\\,')].filter(Boolean).join(', ');
  }

  /** Only those that the user has set. */
  async options({ call }: Run): Promise<ReadOptions> {
    if (!this.isSurveyed && this.files.length === 1) {
      const sheets = await call('sheetsOf', this.files[0]);
      offer(this.sheet, [['', 'the largest'], ...sheets]);
      this.sheetField.hidden = sheets.length < 2;
      this.skipHidden[0].hidden = sheets.length === 0;
      this.isSurveyed = true;
    }
    const { sheet, delimiter, decimal, encoding, format, variable, header, missing, exclude, columns } = this;
    const entries = [
      ...[sheet, delimiter, decimal, encoding, format, variable].map(({ name, value }) => [name, value || undefined]),
      ...[missing, exclude, columns].map((control) => [control.name, listIn(control)]),
      ['header', header.value === '' ? undefined : header.value === 'true'],
      ['skipRows', numberIn(this.skipRows)],
      ['skipHidden', this.skipHidden[1].checked || undefined],
    ];
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
}
