import { count, flag, type Rule, type Rules, text } from '../core/options.js';
import { FORMATS, type ReadOptions } from './types.js';

export const strings: Rule = {
  expected: 'an array of strings',
  accepts: (x) => Array.isArray(x) && x.every((item) => typeof item === 'string'),
};

export const readRules: Rules<ReadOptions> = {
  format: FORMATS,
  variable: text,
  sheet: text,
  columns: strings,
  exclude: strings,
  header: flag,
  skipRows: { expected: 'a whole number, 0 or more', accepts: (x) => Number.isSafeInteger(x) && (x as number) >= 0 },
  skipHidden: flag,
  delimiter: {
    expected: 'one ASCII character, other than a quote or a line end',
    accepts: (x) => typeof x === 'string' && /^[^"\r\n\P{ASCII}]$/u.test(x),
  },
  decimal: ['.', ','],
  missing: strings,
  encoding: text,
  maxBytes: count,
};
