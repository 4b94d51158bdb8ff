import { button, type Child, h } from './dom.js';

const PAGE = 100;
/** With more columns than a phone has room for, each line is a card there. */
const MOST_ON_PHONE = 4;

/** A table of any length, of which one page is in the document. */
export class PagedList<Entry> {
  readonly element: HTMLElement;
  private readonly body = h('tbody', {});
  private readonly lines: HTMLElement;
  private readonly place = h('output', {});
  private readonly back = button('Previous', () => this.turnTo(this.first - PAGE));
  private readonly forward = button('Next', () => this.turnTo(this.first + PAGE));
  private first = 0;

  /** @param cellsOf - May also set up the entry's line. */
  constructor(
    private readonly heads: readonly string[],
    private readonly entries: readonly Entry[],
    private readonly cellsOf: (entry: Entry, line: HTMLTableRowElement, index: number) => Child[],
  ) {
    const head = h('thead', {}, h('tr', {}, ...heads.map((text) => h('th', { scope: 'col' }, text))));
    this.lines = h('div', { className: 'lines' }, h('table', {}, head, this.body));
    const pager = entries.length > PAGE && h('div', { className: 'bar' }, this.place, this.back, this.forward);
    this.element = h('div', { className: heads.length > MOST_ON_PHONE ? 'list cards' : 'list' }, this.lines, pager);
    this.redraw();
  }

  /** The line of an entry, after turning to its page. */
  lineOf(index: number): HTMLTableRowElement {
    const kept = Math.min(Math.max(index, 0), this.entries.length - 1);
    if (kept < this.first || kept >= this.first + PAGE) this.turnTo(kept - (kept % PAGE));
    return this.body.rows[kept - this.first];
  }

  redraw(): void {
    const { entries, first, heads } = this;
    const last = Math.min(first + PAGE, entries.length);
    const lines = entries.slice(first, last).map((entry, k) => {
      const line = h('tr', {});
      line.append(...this.cellsOf(entry, line, first + k).map((cell) => h('td', {}, cell)));
      for (const [j, cell] of [...line.cells].entries()) cell.dataset.head = heads[j];
      return line;
    });
    this.body.replaceChildren(...lines);
    const [from, to, all] = [first + 1, last, entries.length].map((n) => n.toLocaleString('en'));
    this.place.value = `${from} to ${to} of ${all}`;
    this.back.disabled = first === 0;
    this.forward.disabled = last === entries.length;
  }

  private turnTo(first: number): void {
    this.first = first;
    this.redraw();
    this.lines.scrollTop = 0;
  }
}

/** A row's number from 1, above its name. */
export const rowCell = ({ row, name }: { row?: number; name?: string }): HTMLElement =>
  h('span', {}, row === undefined ? 'all' : String(row + 1), name !== undefined && h('small', {}, name));
