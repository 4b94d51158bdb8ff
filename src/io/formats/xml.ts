import { Parser } from 'saxen';
import type { Archive } from '../binary/zip.js';
import { guarded } from '../failure.js';
import { TextFile } from '../text/encoding.js';

/** Looks an attribute up by its name without a prefix. */
export type Attributes = (name: string) => string | undefined;

export const isSet = (flag: string | undefined): boolean => flag === '1' || flag === 'true';

export interface Visitor {
  open?(name: string, attribute: Attributes): void;
  /** `text` is what stood between this tag and the one before it. */
  close?(name: string, text: string): void;
}

/** Streams one XML part of an archive. Prefixes are dropped from names, since writers choose their own. */
export function walkXml(archive: Archive, path: string, { open, close }: Visitor): void {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const parser = new Parser();
  let text = '';
  parser.on('openTag', (tag, attributes, decode) => {
    text = '';
    open?.(local(tag), (name) => {
      const all = attributes();
      const value =
        all[name] ?? (name === 'id' ? Object.entries(all).find(([key]) => local(key) === name)?.[1] : undefined);
      return value && decode(value);
    });
  });
  parser.on('text', (more, decode) => {
    text += decode(more);
  });
  parser.on('cdata', (more) => {
    text += more;
  });
  parser.on('closeTag', (tag) => close?.(local(tag), text));

  const file = new TextFile(archive.read(path), { encoding: 'utf-8', notes: [] });
  guarded('workbook', () => {
    for (const piece of file.pieces()) parser.write(piece);
    parser.end();
  });
}
