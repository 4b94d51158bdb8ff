// Figures as a Markdown list, which wraps on a narrow screen. What neighbouring figures share is said once, above them.

import type { Experiment } from './paper.js';

export interface Figure extends Omit<Experiment, 'run'> {
  ours: string;
}

/** A figure's line, and the clauses of its protocol that no line above it has stated. */
interface Entry {
  clauses: string[];
  result: string;
}

const LINE = /(\S.{0,113})(?: (?![-+*>#]|\d+[.)] )|$)/g;

function bullet(text: string, depth: number): string {
  const indent = '  '.repeat(depth);
  const lines = [...text.matchAll(LINE)].map(([, line]) => line);
  return `${indent}- ${lines.join(`\n${indent}  `)}`;
}

function runsOf<Item>(items: Item[], key: (item: Item) => string): Item[][] {
  const starts = [...items.keys()].filter((i) => i === 0 || key(items[i]) !== key(items[i - 1]));
  return starts.map((start, k) => items.slice(start, starts[k + 1]));
}

function nested(entries: Entry[], depth: number): string[] {
  return runsOf(entries, ({ clauses }) => clauses[0]).flatMap((run) => {
    const [first] = run;
    const shared = first.clauses.findIndex((clause, k) =>
      run.some(({ clauses }) => clauses[k] !== clause || clauses.length === k + 1),
    );
    if (run.length === 1 || shared === 0)
      return run.map(({ clauses, result }) => bullet(`${clauses.join('; ')}: ${result}`, depth));
    const rest = run.map(({ clauses, result }) => ({ clauses: clauses.slice(shared), result }));
    return [bullet(first.clauses.slice(0, shared).join('; '), depth), ...nested(rest, depth + 1)];
  });
}

function resultOf({ ours, published, note }: Figure, above?: Figure): string {
  const figures = `**${ours}**${published ? ` (paper: ${published})` : ''}.`;
  return note ? `${figures} ${note === above?.note ? 'As above' : note.replace(/\.$/, '')}.` : figures;
}

export function listFigures(figures: Figure[]): string {
  const lines = runsOf(figures, ({ measure }) => measure).flatMap((run) => {
    const [{ measure, protocol }] = run;
    if (run.length === 1) return [bullet(`${protocol}. _${measure}_: ${resultOf(run[0])}`, 0)];
    const entries = run.map((figure, k) => ({
      clauses: figure.protocol.split('; '),
      result: resultOf(figure, run[k - 1]),
    }));
    return [bullet(`_${measure}_`, 0), ...nested(entries, 1)];
  });
  return lines.join('\n');
}
