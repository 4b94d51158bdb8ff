import { isFormula } from '../text/formulas.js';
import { type DecimalMark, isMissingWord, isPlain, losesDigits, parseNumber, parseNumeral } from '../text/numbers.js';
import type { Field } from './grid.js';

/** How often a kind of cell was seen, and the first of them, for a message. */
export interface Sighting {
  count: number;
  readonly at: number;
  readonly text: string;
}

/** Beyond this many different words or units, a column is plainly not numbers with a few strays. */
const VARIETY = 12;
const PLAIN_INTEGER = /^-?\d+$/;
const EITHER_MARK = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** The caller's own spellings of missing. A number among them, such as -999, also matches -999.0. */
export function missingTest(spellings: readonly string[] = []): (field: Field) => boolean {
  if (spellings.length === 0) return () => false;
  const words = new Set(spellings.map((word) => word.trim().toLowerCase()));
  const values = new Set([...words].map((word) => parseNumber(word, '.')).filter((value) => !Number.isNaN(value)));
  return (field) => {
    if (typeof field === 'number') return values.has(field);
    return words.has(field.toLowerCase()) || (field !== '' && values.has(Number(field.replace(/,(?!\d{3}$)/, '.'))));
  };
}

/** The evidence on what one column holds, gathered from every cell of it. */
export class Survey {
  /** Cells that say they are missing, as opposed to blank ones. */
  missing = 0;
  /** How they say so. */
  readonly spellings = new Set<string>();
  /** Cells that the format stores as numbers, and not as text. */
  typed = 0;
  /** Numbers without a unit. */
  bare: Sighting | undefined;
  readonly units = new Map<string, Sighting>();
  words: Sighting | undefined;
  readonly vocabulary = new Set<string>();
  /** Numbers that allow only one decimal mark, and those such as 1,234 whose value depends on it. */
  readonly marks: Partial<Record<DecimalMark | 'either', Sighting>> = {};
  /** The first text that a spreadsheet would run, and the first such that is a number with a unit, as "-1 A" is. */
  formula: string | undefined;
  signedMeasure: string | undefined;
  allIntegers = true;
  zeroPadded = false;
  /** The first whole number that a double cannot hold. */
  tooLong: string | undefined;

  add(field: Field, at: number): void {
    if (typeof field === 'number') {
      if (Number.isNaN(field)) this.missing++;
      else {
        this.typed++;
        this.addBare(field, at, Number.isInteger(field));
      }
    } else if (this.repeatsKnownMark(field)) {
      sight(this.marks['.'] ?? this.marks[','], field, at);
      this.addBare(field, at, false);
    } else if (PLAIN_INTEGER.test(field)) {
      this.zeroPadded ||= field.length > 1 && field[0] === '0';
      if (losesDigits(field)) this.tooLong ??= field;
      this.addBare(field, at, true);
    } else if (isMissingWord(field)) {
      if (field === '') return;
      this.missing++;
      this.spellings.add(field);
    } else {
      this.addUnusual(field, at);
    }
  }

  /** The common case: one more plain number in a column that is known to have fractions. */
  private repeatsKnownMark(text: string): boolean {
    const { marks } = this;
    if (marks['.'] && marks[',']) return false;
    return marks['.'] ? isPlain(text, '.') : marks[','] ? isPlain(text, ',') : false;
  }

  private addBare(field: Field, at: number, isInteger: boolean): void {
    this.bare = sight(this.bare, field, at);
    this.allIntegers &&= isInteger;
  }

  private addUnusual(text: string, at: number): void {
    if (EITHER_MARK.test(text)) {
      this.marks.either = sight(this.marks.either, text, at);
      this.addBare(text, at, false);
      return;
    }
    const [point, comma] = [parseNumeral(text, '.'), parseNumeral(text, ',')];
    const numeral = point ?? comma;
    if (!numeral || (numeral.unit && this.units.size >= VARIETY && !this.units.has(numeral.unit))) {
      this.words = sight(this.words, text, at);
      if (this.formula === undefined && isFormula(text)) this.formula = text;
      if (this.vocabulary.size < VARIETY) this.vocabulary.add(text);
      return;
    }
    if (this.signedMeasure === undefined && isFormula(text)) this.signedMeasure = text;
    if (point?.value !== comma?.value) {
      const mark = point && comma ? 'either' : point ? '.' : ',';
      this.marks[mark] = sight(this.marks[mark], text, at);
    }
    if (numeral.unit) this.units.set(numeral.unit, sight(this.units.get(numeral.unit), text, at));
    else this.addBare(text, at, false);
  }
}

function sight(seen: Sighting | undefined, field: Field, at: number): Sighting {
  if (!seen) return { count: 1, at, text: String(field) };
  seen.count++;
  return seen;
}
