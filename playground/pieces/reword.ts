// A job's message names an option as "the skipRows option", or by its flag. The page has controls instead.

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
/** Stands in for quoted text, which is the user's and stays as it is. */
const MASK = /\ue000(\d+)\ue001/g;
const OPTION = /\bthe (\w+) option\b/g;

const PHRASES: [RegExp, string][] = [
  [/\badd --missing[= ](\S+?)(?=\.?(?:\s|$))/g, 'add $1 to the missing option'],
  [/ --missing\b/g, ' the missing option'],
  [/\badd --role \S+?(?=\.?$)/g, 'say so under the role option'],
  [/\bThe clean command\b/g, '“Find wrong cells”'],
];

/** @param labelOf - The label of an option's control. Advice about an option that has none is left out. */
export function reword(message: string, labelOf: (option: string) => string | undefined): string {
  const quotes: string[] = [];
  const masked = message.replace(QUOTED, (quote) => `\ue000${quotes.push(quote) - 1}\ue001`);
  const isLacking = (text: string): boolean => [...text.matchAll(OPTION)].some(([, option]) => !labelOf(option));
  const sentences = masked.split(/(?<=[.?]) (?=[A-Z])/).flatMap((given, k) => {
    const sentence = PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), given);
    if (!isLacking(sentence)) return sentence;
    const [head, ...clauses] = sentence.replace(/\.$/, '').split(/(?=, or |[:;] )/);
    if (isLacking(head)) return k === 0 ? sentence : [];
    return `${[head, ...clauses.filter((clause) => !isLacking(clause))].join('')}.`;
  });
  return sentences
    .join(' ')
    .replace(OPTION, (phrase, option) => (labelOf(option) ? `“${labelOf(option)}”` : phrase))
    .replace(MASK, (_, k) => quotes[k]);
}
