import { button, h } from './dom.js';

export type Control = HTMLInputElement | HTMLSelectElement;

/** A value, or a value and the words for it. */
export type Choice = string | readonly [value: string, text: string];

export function field(label: string, control: HTMLElement): HTMLElement {
  control.ariaLabel = label;
  return h('label', { className: 'field' }, h('span', {}, label), control);
}

export function select(name: string, choices: readonly Choice[]): HTMLSelectElement {
  return offer(h('select', { name }), choices);
}

/** Gives a menu other choices. What was chosen stays so if it is among them, and else `wanted` or the first is. */
export function offer(menu: HTMLSelectElement, choices: readonly Choice[], wanted?: string): HTMLSelectElement {
  const pairs = choices.map((choice) => (typeof choice === 'string' ? [choice, choice] : choice));
  const before = menu.length > 0 ? menu.value : undefined;
  const chosen = [before, wanted].find((value) => pairs.some(([other]) => other === value));
  menu.replaceChildren(...pairs.map(([value, text]) => h('option', { value, selected: value === chosen }, text)));
  return menu;
}

export const numberInput = (name: string, properties: Partial<HTMLInputElement>): HTMLInputElement =>
  h('input', { type: 'number', name, ...properties });

export const numberIn = ({ value }: Control): number | undefined => (value === '' ? undefined : Number(value));

/** Items between commas. `\,` is a comma inside an item. */
export function listIn({ value }: Control): string[] | undefined {
  const items = value.split(/(?<!\\),/).flatMap((item) => item.replaceAll('\\,', ',').trim() || []);
  return items.length > 0 ? items : undefined;
}

export interface Slider {
  field: HTMLElement;
  input: HTMLInputElement;
  set(properties: Partial<HTMLInputElement>): void;
}

/** A slider that shows its value after its label. */
export function slider(label: string, name: string, properties: Partial<HTMLInputElement>): Slider {
  const [input, readout] = [h('input', { type: 'range', name }), h('output', {})];
  const set = (changed: Partial<HTMLInputElement>): void => {
    Object.assign<object, object>(input, changed);
    readout.value = input.value;
  };
  set({ ...properties, oninput: () => set({}) });
  const labelled = field(label, input);
  labelled.firstElementChild?.append(': ', readout);
  return { field: labelled, input, set };
}

export function checkbox(label: string, name: string): [field: HTMLElement, box: HTMLInputElement] {
  const box = h('input', { type: 'checkbox', name, ariaLabel: label });
  return [h('label', { className: 'check' }, box, label), box];
}

/** A button that asks for one more file. */
export function chooser(label: string, take: (file: File) => void): HTMLElement {
  const input = h('input', { type: 'file', hidden: true, ariaLabel: label });
  input.onchange = (event) => {
    event.stopPropagation();
    if (input.files?.length) take(input.files[0]);
    input.value = '';
  };
  return h(
    'span',
    {},
    button(label, () => input.click()),
    input,
  );
}

/** A file beside the input, such as a saved model. Choosing or removing it solves again. */
export class FileSlot {
  readonly element = h('div', { className: 'bar' });

  constructor(
    private readonly label: string,
    private readonly noun: string,
    public file?: File,
  ) {
    this.show();
  }

  private show(): void {
    const use = (file?: File): void => {
      this.file = file;
      this.show();
      announceChange(this.element);
    };
    this.element.replaceChildren(
      ...(this.file
        ? [h('p', {}, `Using the ${this.noun} ${this.file.name}`), button('Stop using it', () => use())]
        : [chooser(this.label, use)]),
    );
  }
}

/** Controls that most users never need, behind a line that opens. */
export function fold(summary: string | HTMLElement, ...controls: HTMLElement[]): HTMLDetailsElement {
  return h('details', { className: 'fold' }, h('summary', {}, summary), h('div', {}, ...controls));
}

export function controlsIn(elements: readonly HTMLElement[] = []): Control[] {
  const all = elements.flatMap((element) => [...element.querySelectorAll<Control>('input[name], select[name]')]);
  return all.filter((control) => !control.closest('[hidden]'));
}

export const labelOf = (control?: Control): string | undefined =>
  control?.dataset.label ?? control?.ariaLabel ?? undefined;

/** Has the workbench solve again, for a control that is no input of its own. */
export function announceChange(control: HTMLElement): void {
  control.dispatchEvent(new Event('change', { bubbles: true }));
}
