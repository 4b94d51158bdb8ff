// JSON as programs really write it: with Python's NaN and Infinity, comments, trailing commas, or a value on each line.

import { invalidFile } from '../failure.js';
import { losesDigits } from '../text/numbers.js';

/** Only what matters here is matched; punctuation is passed over. Every branch is sure to end, so the time is linear. */
const TOKEN =
  /("[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"?)(\s*:)?|(\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|^```.*|,(?=\s*[\]}]))|([-+.\w]+)/gm;
const NOT_FINITE: Record<string, string> = { NaN: 'null', Infinity: '1e999', '-Infinity': '-1e999' };

const LONG_INTEGER = /[[:,]\s*-?\d{16,}\s*[\]},]/;

export interface JsonDocument {
  root: unknown;
  /** Whether `root` is the list of the file's lines. */
  isLines: boolean;
}

export function parseJson(text: string, asLines: boolean): JsonDocument {
  if (!asLines && !LONG_INTEGER.test(text)) {
    try {
      return { root: JSON.parse(text), isLines: false };
    } catch {
      // It is tidied below, and a fault that remains is reported there.
    }
  }
  const tidy = replaceValues(text, tidyValue);
  // Two values with only a line end between them cannot be one document.
  const isLines = asLines || /^\s*[[{].*[\]}][ \t]*[\r\n]\s*[[{]/.test(tidy);
  return { root: parseTidy(tidy, isLines), isLines };
}

/** A whole number that a double would change is kept as text. */
function tidyValue(value: string): string {
  return Object.hasOwn(NOT_FINITE, value) ? NOT_FINITE[value] : losesDigits(value) ? `"${value}"` : value;
}

/** The same tree as `parseJson` gave, but with each number, string or null replaced by its span in the text. */
export function parseSpans(text: string, isLines: boolean): unknown {
  return parseTidy(
    replaceValues(text, (value, at) => `"${at} ${at + value.length}"`),
    isLines,
  );
}

/** Also blanks out what JSON does not allow, keeping the line ends. */
function replaceValues(text: string, replace: (value: string, at: number) => string): string {
  return text.replace(TOKEN, (token: string, _string, colon?: string, extra?: string, _word?: string, at = 0) => {
    if (extra) return extra.replace(/[^\r\n]/g, ' ');
    return colon ? token : replace(token, at);
  });
}

function parseTidy(text: string, isLines: boolean): unknown {
  if (!isLines) return parseValue(text, 1);
  return text.split(/\r\n?|\n/).flatMap((line, k) => (line.trim() === '' ? [] : [parseValue(line, k + 1)]));
}

function parseValue(text: string, firstLine: number): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { message } = cause as SyntaxError;
    // Engines differ in whether they say where.
    const position = /position (\d+)/.exec(message)?.[1] ?? (/[\r\n]/.test(text.trim()) ? undefined : 0);
    const line = firstLine + (text.slice(0, Number(position)).match(/\r\n?|\n/g)?.length ?? 0);
    throw invalidFile(`${position === undefined ? 'The file' : `Line ${line}`} is not valid JSON: ${message}.`, cause);
  }
}
