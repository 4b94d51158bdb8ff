// A report as one HTML file that needs nothing else, and is forbidden to fetch anything.

import { createHash } from 'node:crypto';
import { script } from '../../../build/report/embedded.js';
import { VERSION } from '../../core/version.js';
import { type Picture, shrunk, toPng } from '../pictures/picture.js';
import { formatNumber, holdsNumbers, printable, type Range, type Row, withFlags } from '../terminal.js';
import type { Gallery, Section } from './sections.js';
import { STYLE } from './style.js';

interface Page {
  title: string;
  summary: readonly string[];
  notes: readonly string[];
  warnings: readonly string[];
  sections: readonly Section[];
}

/** Text that is safe as it stands. Only `html` and this file's own constants make it. */
class Markup {
  constructor(readonly text: string) {}
}

type Part = string | number | Markup | undefined | readonly Part[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', "'": '&#39;' };
/** Up to this many pixels, a picture is enlarged without blurring, which would hide its noise. */
const SMALL = 300;

/** A template that escapes whatever is put into it. Attributes take single quotes, so that JSON stays short in them. */
function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  const render = (part: Part): string => {
    if (part instanceof Markup) return part.text;
    if (typeof part === 'object') return part.map(render).join('');
    return printable(String(part ?? '')).replace(/[&<>']/g, (character) => ENTITIES[character]);
  };
  return new Markup(literals.reduce((text, literal, k) => text + render(parts[k - 1]) + literal));
}

export function renderPage({ title, summary, notes, warnings, sections }: Page): string {
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const hasCharts = sections.some((section) => 'figure' in section);
  const shown = sections.filter((section) => !('table' in section) || section.table.length > 0);
  const wide = chooseWide(shown);
  return html`<!doctype html>
<html lang='en'>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width, initial-scale=1'>
<meta http-equiv='Content-Security-Policy' content='${policy}'>
<link rel='icon' href='data:,'>
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
<header>
<h1>${title}</h1>
${summary.map((line) => html`<p>${line}</p>`)}
${warnings.map((warning) => html`<p class='warning'>${withFlags(warning)}</p>`)}
${notes.map((note) => html`<p class='quiet'>${withFlags(note)}</p>`)}
</header>
<main>${shown.map((section) => renderSection(section, wide.has(section)))}</main>
<footer>Made by lowrank ${VERSION}.</footer>
${hasCharts ? html`<script>${new Markup(script)}</script>` : ''}
</html>
`.text;
}

/** Those that need the page's whole width, and those left without a neighbour. */
function chooseWide(sections: readonly Section[]): Set<Section> {
  const needsRoom = (section: Section): boolean =>
    'gallery' in section ||
    ('table' in section && ['why', 'set apart by'].some((heading) => heading in section.table[0])) ||
    ('figure' in section && section.figure.kind === 'outliers');
  const wide = new Set<Section>();
  for (let k = 0; k < sections.length; k++) {
    if (needsRoom(sections[k]) || k + 1 === sections.length || needsRoom(sections[k + 1])) wide.add(sections[k]);
    else k++;
  }
  return wide;
}

function renderSection(section: Section, wide: boolean): Markup {
  const body =
    'figure' in section
      ? html`<div data-figure='${JSON.stringify(section.figure)}'><noscript>This chart needs JavaScript.</noscript></div>`
      : 'table' in section
        ? renderTable(section.table)
        : renderGallery(section.gallery);
  const caption = section.caption && html`<p class='quiet'>${section.caption}</p>`;
  return html`
<section class='${wide ? 'wide' : ''}'><h2>${section.title}</h2>${caption}${body}</section>`;
}

function renderTable(rows: readonly Row[]): Markup {
  const heads = Object.keys(rows[0]);
  const kind = (head: string): string => (holdsNumbers(rows, head) ? 'number' : 'text');
  const text = (value: Row[string]): Part =>
    typeof value === 'object' ? renderRange(value) : typeof value === 'number' ? formatNumber(value) : value;
  const top = heads.map((head) => html`<th class='${kind(head)}'>${head}</th>`);
  const lines = rows.map(
    (row) => html`<tr>${heads.map((head) => html`<td class='${kind(head)}'>${text(row[head])}</td>`)}</tr>`,
  );
  return html`<div class='scroll' tabindex='0'><table><thead><tr>${top}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** The range as a bar and the value as a dot, on an axis that just holds both. */
function renderRange({ text, lower, upper, value }: Range): Markup {
  const [least, most] = [Math.min(lower, value), Math.max(upper, value)];
  const x = (at: number): string => (5 + 90 * ((at - least) / (most - least) || 0)).toFixed(1);
  return html`<span class='range'><svg viewBox='0 0 100 12' aria-hidden='true'><path d='M0 6H100'/><path class='likely' d='M${x(lower)} 6H${x(upper)}'/><circle cx='${x(value)}' cy='6' r='3.5'/></svg>${text}</span>`;
}

function renderGallery({ rows, side, thumbnails }: Gallery): Markup {
  const image = (label: string, picture: Picture): Markup => {
    const source = `data:image/png;base64,${Buffer.from(toPng(shrunk(picture, side))).toString('base64')}`;
    return html`<img class='${picture.width <= SMALL ? 'small' : ''}' alt='${label}' title='${label}' src='${source}'>`;
  };
  const parts = rows.map(({ label: heading, pictures }) => {
    const items = pictures.map(({ label, picture }) =>
      thumbnails
        ? image(label, picture)
        : html`<figure>${image(label, picture)}<figcaption>${label}</figcaption></figure>`,
    );
    return html`${heading && html`<h3>${heading}</h3>`}<div class='${thumbnails ? 'thumbnails' : 'pictures'}'>${items}</div>`;
  });
  return html`<div>${parts}</div>`;
}
