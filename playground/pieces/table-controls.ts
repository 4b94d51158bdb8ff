// What cleaning and filling share: how the file is read, each column's role, and a saved model.

import { type ColumnRole, ROLES } from '../../src/core/table/roles.js';
import type { Desk, Download, Run } from '../job.js';
import type { ColumnFacts, TableFacts, TableRequest } from '../worker/tables.js';
import { FileSlot, field, fold, select } from './controls.js';
import { h } from './dom.js';
import { Reading } from './reading.js';
import { derivedName } from './words.js';

const WORDS: Record<ColumnRole, [one: string, many: string]> = {
  number: ['number', 'numbers'],
  category: ['category', 'categories'],
  date: ['date', 'dates'],
  id: ['identifier', 'identifiers'],
  text: ['not analysed', 'not analysed'],
};

/** More columns than this start folded away. */
const MOST_OPEN = 12;

/** The model that is in use. It stays so for the next file, which is what it is for. */
let lastModel: File | undefined;

export class TableControls {
  readonly reading: Reading;
  private readonly slot: FileSlot;
  private readonly rolesSummary = h('span', {});
  private readonly roles = Object.assign(fold(this.rolesSummary), { hidden: true });
  private readonly stated = new Map<string, ColumnRole>();
  private shownRoles = '';
  /** Another sheet or header has other columns, and the roles that were stated are not theirs. */
  private layout = '';

  constructor(
    private readonly file: File,
    desk: Desk,
  ) {
    this.reading = new Reading([file]);
    this.slot = new FileSlot('Use a saved model…', 'model', desk.sample ? undefined : lastModel);
    this.slot.element.onchange = () => {
      lastModel = this.model;
    };
  }

  private get model(): File | undefined {
    return this.slot.file;
  }

  /** With a job's own controls among them. */
  around(...own: HTMLElement[]): HTMLElement[] {
    return [this.reading.sheetField, ...own, this.slot.element, this.roles, this.reading.more];
  }

  async request(run: Run): Promise<TableRequest> {
    const options = await this.reading.options(run);
    const { missing, exclude, columns, decimal, ...layout } = options;
    if (JSON.stringify(layout) !== this.layout) this.stated.clear();
    this.layout = JSON.stringify(layout);
    const role = this.model || this.stated.size === 0 ? undefined : [...this.stated];
    return { file: this.file, options: { ...options, role }, model: this.model };
  }

  showRoles(columns: ColumnFacts[]): void {
    const counts = ROLES.flatMap((role) => {
      const { length } = columns.filter((column) => column.role === role);
      return length > 0 ? `${length} ${WORDS[role][Number(length > 1 || role === 'text')]}` : [];
    });
    this.rolesSummary.textContent = `Columns: ${counts.join(', ')}`;
    const menuOf = ({ name, role }: ColumnFacts): HTMLElement => {
      const menu = select(
        'role',
        ROLES.map((value) => [value, WORDS[value][0]]),
      );
      Object.assign(menu, { value: role, disabled: this.model !== undefined }).dataset.label = 'Columns';
      menu.onchange = () => void this.stated.set(name, menu.value as ColumnRole);
      return Object.assign(field(name, menu), { title: name });
    };
    // Menus that would come out the same are left alone, so that the one in use keeps the focus.
    const key = JSON.stringify([columns.map(({ name }) => name), this.model !== undefined]);
    const menus = [...this.roles.querySelectorAll('select')];
    if (key === this.shownRoles) for (const [j, menu] of menus.entries()) menu.value = columns[j].role;
    else this.roles.lastElementChild?.replaceChildren(...columns.map(menuOf));
    this.shownRoles = key;
    if (this.roles.hidden) this.roles.open = columns.length <= MOST_OPEN && matchMedia('(width >= 700px)').matches;
    this.roles.hidden = false;
  }
}

/** A request as the command's flags. */
export function flagsOf({ options, model }: TableRequest): object {
  return { ...options, role: options.role?.map((pair) => pair.join('=')), model: model?.name };
}

/** The model that was fitted, and none if a saved one was used. */
export function modelDownload({ file, model }: TableRequest, facts: TableFacts): Download[] {
  return model ? [] : [{ name: derivedName(file, 'model.json'), label: 'Save the model', make: () => facts.model }];
}
