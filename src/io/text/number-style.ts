import { type DecimalMark, type Numeral, parseNumeral, unitPower } from './numbers.js';

/** How many cells of a column its style is taken from. */
export const STYLE_EXAMPLES = 500;

/** A value with no more significant digits than this was rounded on purpose. */
const ROUNDED_DIGITS = 12;

/**
 * Gives a function that writes a number the way that `examples`, cells of one column, are written.
 *
 * @param exact - Whether a value that is already rounded keeps all its digits, so that a bound or a sum still holds.
 */
export function styleOf(examples: readonly string[], decimal: DecimalMark, exact = false): (value: number) => string {
  const numerals = examples
    .flatMap((text) => parseNumeral(text, decimal) ?? [])
    .filter(({ value }) => Number.isFinite(value));
  if (numerals.length === 0) return (value) => String(value).replace('.', decimal);

  const scientific = numerals.filter(({ exponent }) => exponent);
  const writeDigits =
    2 * scientific.length > numerals.length
      ? scientificStyle(scientific, decimal)
      : fixedStyle(numerals, decimal, exact);
  const positive = numerals.findLast(({ negative }) => !negative) ?? withoutSign(numerals[0]);
  const negative = numerals.find((numeral) => numeral.negative) ?? {
    before: `-${withoutSign(positive).before}`,
    after: positive.after,
  };
  const scale = 10 ** unitPower(numerals.find(({ unit }) => unit)?.unit ?? '');

  return (value) => {
    const digits = writeDigits(Math.abs(value) * scale);
    const { before, after } = value < 0 && /[1-9]/.test(digits) ? negative : positive;
    return before + digits + after;
  };
}

function withoutSign({ before, after }: Pick<Numeral, 'before' | 'after'>): Pick<Numeral, 'before' | 'after'> {
  const signs = /[-−–+()]/g;
  return { before: before.replace(signs, ''), after: after.replace(signs, '') };
}

function fixedStyle(numerals: readonly Numeral[], decimal: DecimalMark, exact: boolean): (size: number) => string {
  const places = numerals.map(({ fraction, exponent }) => Math.max(0, fraction.length - Number(exponent.slice(1))));
  const most = Math.min(Math.max(...places), 100);
  const least = Math.min(...places);
  const significant = Math.max(...numerals.map(({ whole, fraction }) => (whole + fraction).replace(/^0+/, '').length));
  const group = numerals.find((numeral) => numeral.group)?.group ?? '';

  return (size) => {
    if (size >= 1e21) return String(size).replace('.', decimal);
    // Where the number of places varies, the column was written to so many significant digits instead.
    const needed = Math.min(significant, 17) - 1 - Math.floor(Math.log10(size));
    const usual = Math.min(most, Math.max(least, needed));
    const [whole, fraction = ''] = size.toFixed(Math.max(usual, exact ? placesOf(size) : 0)).split('.');
    const kept = fraction.replace(/0+$/, '').padEnd(Math.min(least, most), '0');
    return whole.replace(/\B(?=(\d{3})+$)/g, group) + (kept && decimal + kept);
  };
}

/** The decimal places of a rounded value, and 0 for any other. */
function placesOf(size: number): number {
  const [mantissa, power] = Number(size.toPrecision(15)).toExponential().split('e');
  const digits = mantissa.replace('.', '').length;
  return digits > ROUNDED_DIGITS ? 0 : Math.min(Math.max(0, digits - 1 - Number(power)), 100);
}

function scientificStyle(numerals: readonly Numeral[], decimal: DecimalMark): (size: number) => string {
  const places = Math.min(Math.max(...numerals.map(({ fraction }) => fraction.length)), 100);
  const letter = numerals[0].exponent[0];
  const plus = numerals.some(({ exponent }) => /^.\d/.test(exponent)) ? '' : '+';
  const width = Math.min(...numerals.map(({ exponent }) => exponent.replace(/\D/g, '').length));

  return (size) => {
    const [mantissa, power] = size.toExponential(places).split('e');
    const sign = power.startsWith('-') ? '-' : plus;
    return mantissa.replace('.', decimal) + letter + sign + power.slice(1).padStart(width, '0');
  };
}
