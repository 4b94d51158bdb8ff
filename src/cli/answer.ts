// What a subcommand has to say, said in the terminal, as JSON or as a page.

import type { Run } from '../jobs/words.js';
import type { CommonFlags } from './define.js';
import { writeBytes } from './output-file.js';
import type { Section } from './report/sections.js';
import { Printer, printWarning, type Row, withFlags } from './terminal.js';

export interface Answer {
  /** Such as "Suspect cells in data.csv". */
  title: string;
  /** What was read, and then what was found, a line each. */
  summary: string[];
  /** The head of the result, for the terminal. */
  table?: Row[];
  /** What was assumed in reading. They have been printed by now. */
  notes?: readonly string[];
  /** In terms of the user's file, with rows counted from 1. */
  warnings?: readonly string[];
  /** What to say last if there is no `--output`. */
  hint?: string;
  /** The files that were written. */
  written: readonly (string | undefined)[];
  json(): object;
  sections(): Section[] | Promise<Section[]>;
}

export async function present(flags: CommonFlags, answer: Answer): Promise<void> {
  const { title, summary, table = [], notes = [], hint } = answer;
  const warnings = (answer.warnings ?? []).map(withFlags);
  for (const warning of warnings) printWarning(warning);
  if (flags.report !== undefined) {
    const { renderPage } = await import('./report/page.js');
    const page = renderPage({ title, summary, notes, warnings, sections: await answer.sections() });
    await writeBytes(flags.report, new TextEncoder().encode(page));
  }

  const printer = new Printer(flags);
  if (flags.json) return printer.json({ ...answer.json(), warnings });
  const written = [...answer.written, flags.report].filter((path) => path !== undefined && path !== '-');
  const closing = written.length > 0 ? `Wrote ${written.join(', ')}.` : flags.output === undefined ? hint : undefined;
  for (const line of summary) printer.line(line);
  if (table.length > 0) {
    printer.line();
    printer.table(table);
    if (closing) printer.line();
  }
  if (closing) printer.line(closing);
}

/** How a method ended, for JSON. */
export function runOf({ method, iterations, converged, stopReason, residual }: Run): Omit<Run, 'warnings' | 'notices'> {
  return { method, iterations, converged, stopReason, residual };
}
