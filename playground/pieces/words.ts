export { plural as count } from '../../src/io/failure.js';

export const percent = (share: number): string => `${Number((100 * share).toPrecision(share > 0.99 ? 4 : 2))}%`;

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.ceil(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export const brief = (value: number): string => String(Number(value.toPrecision(3)));

/** "survey.csv.gz" and "cleaned.csv" give "survey-cleaned.csv". */
export const derivedName = (file: File, ending: string): string =>
  `${file.name.replace(/\.\w+(\.gz)?$/i, '')}-${ending}`;

/** The other extensions that files of a format go by. */
const ALIASES: Record<string, string[]> = {
  csv: ['tsv', 'txt', 'dat'],
  tsv: ['csv', 'txt', 'dat', 'tab'],
  json: ['jsonl', 'ndjson'],
  jsonl: ['json', 'ndjson'],
  arrow: ['feather', 'arrows'],
};

/** The name of a changed copy, which keeps the file's extension if that suits the format. */
export function copyName(file: File, what: string, format: string): string {
  const extension = /\.(\w+)(\.gz)?$/i.exec(file.name)?.[1].toLowerCase() ?? '';
  return derivedName(file, `${what}.${ALIASES[format]?.includes(extension) ? extension : format}`);
}
