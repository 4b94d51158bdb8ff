// Numbers as people and spreadsheets write them: "1.234,50 €", "(12.5)", "7%", "3 kg".

export type DecimalMark = '.' | ',';

/** A number taken apart. */
export interface Numeral {
  value: number;
  /** The text on either side of the digits, with any sign, brackets, currency and unit. */
  before: string;
  after: string;
  negative: boolean;
  /** "%", a currency, a unit such as "kg", or "". */
  unit: string;
  /** The separator of thousands, or "". */
  group: string;
  whole: string;
  fraction: string;
  /** Such as "e-05", or "". */
  exponent: string;
}

const MISSING = new Set([
  ...['', '""', '-', '--', '---', '–', '—', '.', '..', '...', '?', '\\n'],
  ...['na', 'n/a', 'n.a.', '<na>', 'nan', '-nan', 'null', 'none', 'nil', 'missing', 'undefined'],
  ...['#n/a', '#na', '#nv', '#null!', '#div/0!', '#value!', '#ref!', '#name?', '#num!', '#error!'],
]);

export const isMissingWord = (text: string): boolean => text.length < 10 && MISSING.has(text.toLowerCase());

const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|Rs\.?)(?= )`;
const UNIT = String.raw`[%‰\p{Sc}]|[\p{L}°][\p{L}°/·]{0,7}[23]?`;

const grammar = (decimal: DecimalMark, groups: string): RegExp =>
  new RegExp(
    `^(?<before>[-+(]? ?(?:(?<currency>${CURRENCY}) ?[-+(]?)?)` +
      // Groups of three, or of two and a last of three as in India.
      String.raw`(?<whole>[1-9]\d{0,2}(?<group>[${groups}])(?:(?:\d{3}\k<group>)*|(?:\d{2}\k<group>)+)\d{3}|\d*)` +
      String.raw`(?:[${decimal}](?<fraction>\d${decimal === '.' ? '*' : '+'}))?(?<exponent>[eEdD][-+]\d+|[eE]\d+)?` +
      String.raw`(?<after>[-)]?(?: ?(?<unit>${UNIT}))?\)?)$`,
    'u',
  );

const GRAMMARS = { '.': grammar('.', ", '’"), ',': grammar(',', ". '’") };
const PLAIN = { '.': /^-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?$/, ',': /^-?\d+(?:,\d+)?(?:[eE][-+]?\d+)?$/ };
const INFINITY = /^[-+]?(?:inf|infinity|∞)$/i;
const LONGEST = 400;

/** Whether `text` is digits with at most a minus, a decimal mark and an exponent, as nearly all numbers are. */
export const isPlain = (text: string, decimal: DecimalMark): boolean => PLAIN[decimal].test(text);

/** Whether `text` is a whole number that a double would change, as it does most past 2⁵³. */
export function losesDigits(text: string): boolean {
  if (text.length < 16 || text.length > 300 || !/^-?\d+$/.test(text)) return false;
  return String(Number(text)) !== text && BigInt(Number(text)) !== BigInt(text);
}

/** The value of `text`, or NaN if it is not a number. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  if (isPlain(text, decimal)) return Number(decimal === '.' ? text : text.replace(',', '.'));
  return parseNumeral(text, decimal)?.value ?? Number.NaN;
}

export function parseNumeral(typed: string, decimal: DecimalMark): Numeral | undefined {
  if (typed.length > LONGEST) return undefined;
  const text = toAscii(typed);
  if (INFINITY.test(text)) {
    const negative = text.startsWith('-');
    const value = negative ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    return { value, negative, before: '', after: '', unit: '', group: '', whole: '', fraction: '', exponent: '' };
  }
  const parts = GRAMMARS[decimal].exec(text)?.groups;
  if (!parts || !(parts.whole || parts.fraction) || (parts.currency && parts.unit)) return undefined;
  const { before, after, group = '', fraction = '', exponent = '' } = parts;
  const signs = (before + after).replace(/[^-+()]/g, '');
  if (!['', '+', '-', '()'].includes(signs)) return undefined;

  const negative = signs === '-' || signs === '()';
  const unit = parts.currency ?? parts.unit ?? '';
  const whole = parts.whole.replace(/\D/g, '');
  // A percentage moves the exponent, because dividing by 100 would round a second time.
  const power = Number(exponent.slice(1)) - unitPower(unit);
  const value = Number(`${negative ? '-' : ''}${whole}.${fraction}e${Math.max(-9999, Math.min(power, 9999))}`);
  return {
    ...{ value, negative, unit, whole, fraction, exponent },
    before: typed.slice(0, before.length),
    after: typed.slice(typed.length - after.length),
    group: group && typed[text.indexOf(group, before.length)],
  };
}

/** The power of ten by which a unit divides its number. */
export const unitPower = (unit: string): number => (unit === '%' ? 2 : unit === '‰' ? 3 : 0);

/** Typographic minus signs, fixed spaces and full-width forms, each replaced by one character so that places hold. */
function toAscii(text: string): string {
  return text.replace(/[−–\u00a0\u2009\u202f！-～²³]/g, (character) =>
    '−–'.includes(character) ? '-' : character.normalize('NFKC'),
  );
}
