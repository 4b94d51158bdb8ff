// The library's notices, merged over the blocks of a table and put in terms of its file.

import { describe, describeList } from '../core/errors.js';
import type { Notice } from '../core/notices.js';
import { plural } from '../io/failure.js';
import type { Finding } from './findings.js';
import { rowLabel } from './row-names.js';
import { detached } from './sample.js';
import type { Block } from './table-file.js';

/** One notice, over all the blocks that gave it. */
interface Merged extends Pick<Notice, 'code' | 'message' | 'value'> {
  col?: number;
  names: string[];
  /** How many rows it is about, and the first of them. */
  rows: number;
  first?: string;
}

export class Notices {
  private readonly merged = new Map<string, Merged>();

  /** Gives the findings about whole columns that are new. */
  add({ start, table, nameOf }: Block, notices: readonly Notice[]): Finding[] {
    const fresh: Merged[] = [];
    for (const { code, message, value, rows = [], columns = [] } of notices) {
      const isOfColumn = code === 'MISSING_MARKER' || code === 'SHIFTED_COLUMN';
      for (const about of isOfColumn ? columns.map((col) => [col]) : [columns]) {
        const key = [code, isOfColumn && about[0], code === 'MISSING_MARKER' && value].join();
        const known = this.merged.get(key);
        const first = rows.length > 0 ? detached(rowLabel(start + rows[0], nameOf(rows[0]))) : undefined;
        const entry = known ?? { code, message, value, col: about[0], names: [], rows: 0, first };
        entry.names = [...new Set([...entry.names, ...about.map((col) => table.columns[col].name)])];
        entry.rows += rows.length;
        this.merged.set(key, entry);
        if (!known && isOfColumn) fresh.push(entry);
      }
    }
    return fresh.map(toFinding);
  }

  /** @param listed - Those that the caller shows as findings. */
  warnings(listed: readonly Notice['code'][] = []): string[] {
    return [...this.merged.values()].filter(({ code }) => !listed.includes(code)).map(toWarning);
  }
}

/** The notices that `clean` lists among its findings. */
export const FINDINGS: readonly Notice['code'][] = ['MISSING_MARKER', 'SHIFTED_COLUMN', 'REPEATED_ROWS'];

function toFinding(notice: Merged): Finding {
  const { code, col, names, value } = notice;
  const about = { col, column: names[0], mended: false, reason: reasonFor(notice) };
  return code === 'MISSING_MARKER' ? { kind: 'marker', value, ...about } : { kind: 'shift', ...about };
}

function reasonFor({ code, value, first }: Merged): string {
  if (code === 'MISSING_MARKER') return `${value} seems to stand for "missing"; if so, add --missing ${value}`;
  const cells = `many cells${first ? `, starting with ${first},` : ''}`;
  return value === undefined
    ? `${cells} are off to one side of what the model expects`
    : `${cells} are about ${Number(value.toPrecision(3))} times what the model expects; another unit?`;
}

function toWarning(notice: Merged): string {
  const { code, message, rows, first } = notice;
  const names = describeList(notice.names.map(describe));
  switch (code) {
    case 'MISSING_MARKER':
    case 'SHIFTED_COLUMN':
      return `In ${names}, ${reasonFor(notice).replace(/[^?]$/, '$&.')}`;
    case 'FEW_ROWS':
      return 'The model was fitted on very few rows, so its figures are rough.';
    case 'EMPTY_COLUMNS':
      return `Nothing is known of ${names}.`;
    case 'UNKNOWN_COLUMNS':
      return `The model does not know ${names}, and did not look there.`;
    case 'FILLS_AT_BOUND':
      return `Some fills under ${names} stop at the end of the range that the model saw, though their rows point beyond it${first ? `, as in ${describe(first)}` : ''}.`;
    case 'REPEATED_ROWS':
      return `Found ${plural(rows, 'repeated row')}, starting with ${describe(first)}.`;
    case 'UNREADABLE_CELLS':
      return `Some cells under ${names} are not what their column holds, and were left as they are${first ? `, as in ${describe(first)}` : ''}. The clean command lists them; if they mean "missing", add them to --missing.`;
    default:
      return message;
  }
}
