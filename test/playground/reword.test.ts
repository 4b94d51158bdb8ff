import { expect, test } from 'vitest';
import { reword } from '../../playground/pieces/reword.js';

const LABELS = { missing: 'Also missing', role: 'Columns', skipRows: 'Lines to skip' };

test.each([
  ['Left out line 1. To choose, set the skipRows option.', 'Left out line 1. To choose, set “Lines to skip”.'],
  ['It is too large. Use a smaller file, or raise the maxBytes option.', 'It is too large. Use a smaller file.'],
  ['There is no clear rank. If you know one, set the rank option.', 'There is no clear rank.'],
  ['Left "NA". If it is a hole, add --missing=NA.', 'Left "NA". If it is a hole, add NA to “Also missing”.'],
  ['If so, add --missing -9.5.', 'If so, add -9.5 to “Also missing”.'],
  ['If they are quantities, add --role "a b=number".', 'If they are quantities, say so under “Columns”.'],
  ['Nothing is known of "the rank option. Or".', 'Nothing is known of "the rank option. Or".'],
])('%s', (message, expected) => {
  expect(reword(message, (option) => LABELS[option])).toBe(expected);
});
