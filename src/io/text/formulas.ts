import { isMissingWord, parseNumeral } from './numbers.js';

const OPENS_FORMULA = /^\s*[-=+@＝＋－＠]/;

/** Read with another delimiter, this would be a field that opens a formula. */
const HIDES_FORMULA = /[,;\t|]\s*[-=+@＝＋－＠]/;

/** Whether a spreadsheet would try to run this text. A dash for "missing" is harmless, and so is a signed number without a word. */
export function isFormula(text: string): boolean {
  if (!OPENS_FORMULA.test(text) || isMissingWord(text)) return false;
  const numeral = parseNumeral(text, '.') ?? parseNumeral(text, ',');
  return !numeral || /\p{L}/u.test(numeral.unit);
}

/** The text, behind the apostrophe that keeps it text if it needs one. */
export const defused = (text: string): string => (isFormula(text) ? `'${text}` : text);

/** Whether text needs quotes in any CSV, since a spreadsheet splits at its own country's delimiter. */
export const hidesFormula = (text: string): boolean => HIDES_FORMULA.test(text);
