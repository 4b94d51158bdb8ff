export type Child = Node | string | false | undefined;

type Tags = HTMLElementTagNameMap;

/** Makes an element. A string among the children is always text, never markup. */
export function h<Tag extends keyof Tags>(tag: Tag, properties: Partial<Tags[Tag]>, ...children: Child[]): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function button(text: string, act: () => void, properties: Partial<HTMLButtonElement> = {}): HTMLButtonElement {
  return h('button', { type: 'button', onclick: () => void act(), ...properties }, text);
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const element = document.getElementById(id);
  if (!element) throw new Error(`index.html has no #${id}.`);
  return element as Found;
}

export function panel(caption: string, ...content: Child[]): HTMLElement {
  return h('figure', { className: 'panel' }, h('figcaption', {}, caption), ...content);
}

/** Panels in a row, or one above another on a narrow page. */
export function row(...panels: Child[]): HTMLElement {
  return h('div', { className: 'row' }, ...panels);
}
