// A fit, as the object that users hold.

import type { Notice } from '../core/notices.js';
import { callback, checkOptions, positive, type Rule, type Rules } from '../core/options.js';
import { type ModelKind, store } from '../core/stored.js';
import { reportOn } from './check.js';
import { widthOf } from './columns/schema.js';
import { fillIn } from './fill.js';
import { COVERAGE } from './findings/finding.js';
import { findShift } from './findings/shifts.js';
import { Judge, requireRoomFor, type TableFit } from './fit.js';
import type { CheckOptions, FillOptions, TableModel } from './results.js';
import { fieldsOf, readFit } from './stored.js';
import { matchRows, type Subject } from './subject.js';

const properShare: Rule = {
  expected: 'a number between 0 and 1',
  accepts: (x) => typeof x === 'number' && x > 0 && x < 1,
};
export const checkRules: Rules<CheckOptions> = { threshold: positive, onProgress: callback };
export const fillRules: Rules<FillOptions> = { coverage: properShare, onProgress: callback };

export const storedTable: ModelKind<'table', TableModel> = {
  format: 'table',
  version: 1,
  read: (fields) => tableModel(readFit(fields)),
};

export function tableModel(fit: TableFit, judge = new Judge(fit)): TableModel {
  const check = (rows: unknown, options: CheckOptions = {}): unknown => {
    checkOptions(options, checkRules, 'check');
    const { subject, shifts } = judgeNewRows(fit, judge, rows, options);
    return { ...reportOn(subject, options.threshold, shifts), model };
  };
  const model: TableModel = {
    format: storedTable.format,
    columns: fit.schema.columns.map((column) => ({ ...column })),
    check: check as TableModel['check'],
    fill(rows, options = {}) {
      checkOptions(options, fillRules, 'fill');
      const { subject, shifts } = judgeNewRows(fit, judge, rows, options);
      return { ...fillIn(subject, options.coverage ?? COVERAGE, shifts), model };
    },
    toJSON: () => store(storedTable, fieldsOf(fit)),
  };
  return model;
}

/** A column that has shifted is taken out of its rows, which are then judged again without it. */
function judgeNewRows(
  fit: TableFit,
  judge: Judge,
  rows: unknown,
  { onProgress }: FillOptions,
): { subject: Subject; shifts: Notice[] } {
  requireRoomFor(rows, 'rows');
  const matched = matchRows(fit, rows, 'rows');
  const shifts: Notice[] = [];
  for (;;) {
    const subject = { ...matched, verdict: judge.verdictOn(matched.frame, onProgress) };
    const shift = findShift(subject);
    if (!shift) return { subject, shifts };
    shifts.push(shift.notice);
    for (const row of shift.rows) matched.frame.x[row * widthOf(fit.schema) + shift.variable] = Number.NaN;
  }
}
