// Every finding of a table, for the user to accept, reject or edit.

import { numberOrStray } from '../../src/io/table/strays.js';
import type { Finding } from '../../src/jobs/findings.js';
import type { ColumnFacts, Spelled } from '../worker/tables.js';
import { button, type Child, h } from './dom.js';
import { PagedList, rowCell } from './paged-list.js';
import { count } from './words.js';

type Entry = Finding & Spelled;

export interface Verdict {
  accepted: boolean;
  /** The user's own value. */
  text?: string;
}

/** What the user has decided, by the cell and what it holds, so that it outlasts a new search. */
export type Verdicts = Map<string, Verdict>;

export interface Reviewing {
  findings: Entry[];
  columns: ColumnFacts[];
  verdicts: Verdicts;
  onChange(): void;
  /** Has a marker, such as -999, read as a hole. */
  treatAsMissing(marker: string): void;
}

const HEADS = ['Row', 'Column', 'Found', 'Change to', 'Likely range', 'Probability', 'Reason', 'Verdict'];
const KEYS = 'Keys: ↑ and ↓ move, A accepts, R rejects, E edits, and Enter takes the edit.';

const keyOf = ({ row, column, found }: Entry): string => JSON.stringify([row, column, found]);

export class Review {
  readonly element: HTMLElement;
  private readonly list: PagedList<Entry>;
  private readonly tally = h('output', {});
  private readonly keys: Map<Entry, string>;

  constructor(private readonly reviewing: Reviewing) {
    const cells = reviewing.findings.filter(({ kind }) => kind === 'cell');
    this.keys = new Map(cells.map((entry) => [entry, keyOf(entry)]));
    this.list = new PagedList(HEADS, reviewing.findings, (entry, line, index) => this.cellsOf(entry, line, index));
    const forAll = (text: string, accepts: (entry: Entry) => boolean | undefined): HTMLElement =>
      button(text, () => {
        // The user's own values are more work than a click should undo.
        for (const entry of cells) if (this.verdictOn(entry)?.text === undefined) this.set(entry, accepts(entry));
        this.list.redraw();
        this.changed();
      });
    const bar = h(
      'div',
      { className: 'bar', hidden: cells.length === 0 },
      this.tally,
      forAll('Accept all', ({ estimate }) => estimate !== '' || undefined),
      forAll('Only the sure ones', () => undefined),
      forAll('Reject all', () => false),
    );
    const hint = h('p', { className: 'hint' }, `The download changes only what is accepted. ${KEYS}`);
    this.element = h('div', { className: 'review' }, bar, this.list.element, hint);
    this.count();
  }

  /** Whether the verdicts are other than to take the sure repairs. */
  get isChanged(): boolean {
    return [...this.keys.keys()].some((entry) => {
      const { mended, edited } = this.decide(entry);
      return edited || mended !== entry.mended;
    });
  }

  /** The findings, each marked as the user has decided. */
  get decided(): Finding[] {
    return this.reviewing.findings.map((entry) => this.decide(entry));
  }

  private decide(entry: Entry): Finding {
    const verdict = this.verdictOn(entry);
    if (!verdict) return entry;
    const text = verdict.text ?? (entry.estimate === '' ? '' : undefined);
    if (verdict.accepted && text !== undefined) return { ...entry, mended: true, edited: true, expected: text };
    return { ...entry, mended: verdict.accepted };
  }

  private verdictOn(entry: Entry): Verdict | undefined {
    return this.reviewing.verdicts.get(this.keys.get(entry) ?? '');
  }

  private set(entry: Entry, accepted: boolean | undefined, text?: string): void {
    if (accepted === undefined) this.reviewing.verdicts.delete(keyOf(entry));
    else this.reviewing.verdicts.set(keyOf(entry), { accepted, text });
  }

  private changed(): void {
    this.count();
    this.reviewing.onChange();
  }

  private count(): void {
    const accepted = [...this.keys.keys()].filter((entry) => this.verdictOn(entry)?.accepted ?? entry.mended).length;
    this.tally.value = `${accepted.toLocaleString('en')} of ${count(this.keys.size, 'change')} accepted`;
  }

  private cellsOf(entry: Entry, line: HTMLTableRowElement, index: number): Child[] {
    const { kind, column, found, range, probability, reason } = entry;
    const go = (to: number): void => this.list.lineOf(to).focus();
    const moves: Record<string, () => void> = {
      ArrowUp: () => go(index - 1),
      ArrowDown: () => go(index + 1),
      Home: () => go(0),
      End: () => go(Number.POSITIVE_INFINITY),
    };
    const editor = kind === 'cell' ? this.editorOf(entry, line, moves.ArrowDown) : undefined;
    const keys: Record<string, (() => void) | undefined> = { ...moves, ...editor?.keys };
    line.tabIndex = 0;
    line.onkeydown = (event) => {
      const act = keys[event.key] ?? keys[event.key.toLowerCase()];
      if (!act || event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      act();
    };
    return [
      rowCell(entry),
      column,
      found !== '' && h('span', { className: 'found' }, found),
      editor?.input,
      range,
      probability !== undefined && (probability > 0.99 ? '> 99%' : `${Math.round(100 * probability)}%`),
      // A marker's reason goes on to name a flag, for which the page has a button.
      kind === 'marker' ? reason.split(';')[0] : reason,
      editor?.buttons ?? (kind === 'marker' && button('It is missing', () => this.reviewing.treatAsMissing(found))),
    ];
  }

  private editorOf(
    entry: Entry,
    line: HTMLTableRowElement,
    next: () => void,
  ): { input: HTMLElement; buttons: HTMLElement; keys: Record<string, () => void> } {
    const ariaLabel = `New value for row ${(entry.row ?? 0) + 1}, ${entry.column}`;
    const input = h('input', { type: 'text', placeholder: 'empty', tabIndex: -1, ariaLabel });
    const show = (): void => {
      const { accepted = entry.mended || undefined, text = entry.estimate } = this.verdictOn(entry) ?? {};
      line.dataset.verdict = accepted === undefined ? 'open' : accepted ? 'accepted' : 'rejected';
      [accept.ariaPressed, reject.ariaPressed] = [String(accepted === true), String(accepted === false)];
      input.value = text;
      input.setCustomValidity('');
    };
    const judge = (accepted: boolean, text = this.verdictOn(entry)?.text): void => {
      this.set(entry, accepted, text);
      show();
      this.changed();
    };
    const takeEdit = (): boolean => {
      const text = input.value.trim();
      input.setCustomValidity(objectionTo(text, entry, this.reviewing.columns[entry.col ?? 0]));
      if (!input.reportValidity()) return false;
      this.set(entry, true, text === entry.estimate ? undefined : text);
      judge(true);
      return true;
    };
    const accept = button('Accept', takeEdit, { tabIndex: -1 });
    const reject = button('Reject', () => judge(false), { tabIndex: -1 });
    input.onchange = takeEdit;
    input.onkeydown = ({ key }) => {
      if (key === 'Enter' && takeEdit()) next();
      if (key !== 'Escape') return;
      show();
      line.focus();
    };
    show();
    const keys = {
      a: () => takeEdit() && next(),
      r: () => [judge(false), next()],
      e: () => [input.focus(), input.select()],
    };
    return { input, buttons: h('span', { className: 'verdicts' }, accept, reject), keys };
  }
}

/** Why a typed value would not be read back as the user means it, or "" if it would. */
function objectionTo(text: string, { estimate }: Entry, { role, numeric }: ColumnFacts): string {
  if (text === '' || text === estimate || role !== 'number' || !numeric) return '';
  const isNumber = typeof numberOrStray(text, numeric) === 'number' && (text.includes('%') || !estimate.includes('%'));
  return isNumber ? '' : `Write a number as this column does${estimate && `, such as ${estimate}`}.`;
}
