// What a subcommand has to say, said in the terminal, as JSON or as a page.

import type { Convergence } from '../core/iteration.js';
import { plural } from '../io/failure.js';
import type { CommonFlags } from './define.js';
import { writeBytes } from './output-file.js';
import type { Section } from './report/sections.js';
import { Printer, printWarning, type Row } from './terminal.js';

export interface Answer {
  /** Such as "Suspect cells in data.csv". */
  title: string;
  /** What was read, and then what was found, a line each. */
  summary: string[];
  /** The head of the result, for the terminal. */
  table?: Row[];
  /** What was assumed in reading. They have been printed by now. */
  notes?: readonly string[];
  warnings?: readonly string[];
  /** Whether the warnings are the command's own, and so count rows as it does. */
  countsFromOne?: boolean;
  /** What to say last if there is no `--output`. */
  hint?: string;
  /** The files that were written. */
  written: readonly (string | undefined)[];
  json(): object;
  sections(): Section[] | Promise<Section[]>;
}

export async function present(flags: CommonFlags, answer: Answer): Promise<void> {
  const { title, summary, table = [], notes = [], warnings = [], hint } = answer;
  const explained = answer.countsFromOne ? warnings : warnings.map(explainPositions);
  for (const warning of explained) printWarning(warning);
  if (flags.report !== undefined) {
    const { renderPage } = await import('./report/page.js');
    const page = renderPage({ title, summary, notes, warnings: explained, sections: await answer.sections() });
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

type Run = Convergence & { method: string };

/** Such as "pcp, 31 iterations". */
export function describeRun({ method, iterations, converged }: Run): string {
  return [method, iterations > 0 && plural(iterations, 'iteration'), !converged && 'not converged']
    .filter(Boolean)
    .join(', ');
}

/** How a method ended, for JSON. */
export function runOf({ method, iterations, converged, stopReason, residual }: Run): Omit<Run, 'warnings' | 'notices'> {
  return { method, iterations, converged, stopReason, residual };
}

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

/** The library counts rows and columns from 0, and the command from 1. */
function explainPositions(warning: string): string {
  return /\b(row|column)s?(?: [^.:]*:)? \d/i.test(warning) ? `${warning} (Counted from 0.)` : warning;
}
