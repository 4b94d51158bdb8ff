// The command that does what the page did.

import { h } from './dom.js';

type Flag = string | number | boolean | readonly string[] | undefined;

/** A word as a POSIX shell takes it, whatever a file or column is called. */
const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export const pathTo = (name: string): string => quote(name.startsWith('-') ? `./${name}` : name);

/** @param options - By the jobs' own names for them: `skipRows` is `--skip-rows`. */
export function command(name: string, inputs: readonly string[], options: object): string {
  const flags = Object.entries(options).flatMap(([key, value]: [string, Flag]) => {
    const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    if (value === undefined) return [];
    if (typeof value === 'boolean') return value ? `--${flag}` : `--no-${flag}`;
    const text = typeof value === 'object' ? value.map((item) => item.replaceAll(',', '\\,')).join() : String(value);
    return `--${flag}${text.startsWith('-') ? '=' : ' '}${quote(text)}`;
  });
  return ['npx lowrank', name, ...inputs.map((input) => (input === '-' ? input : pathTo(input))), ...flags].join(' ');
}

const TOKENS = /('[^']*'|^# .*|(?<= )--[a-z-]+)/m;

export function highlight(code: string): (string | Node)[] {
  const kindOf = (token: string): string => ({ "'": 'string', '#': 'comment' })[token[0]] ?? 'keyword';
  return code.split(TOKENS).map((part, k) => (k % 2 ? h('span', { className: kindOf(part) }, part) : part));
}
