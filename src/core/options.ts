import { describe, LowRankError } from './errors.js';
import { editDistance } from './spelling.js';

/** What an option accepts: a test with its description, or a list of choices. */
export type Rule =
  { readonly expected: string; accepts(value: unknown): boolean } | readonly (string | number | boolean)[];

/** A rule for every option, so that the type and the check cannot drift apart. */
export type Rules<Options> = { readonly [Key in keyof Options]-?: Rule };

const isNumber = (value: unknown): value is number => Number.isFinite(value);

export const positive: Rule = { expected: 'a number above 0', accepts: (x) => isNumber(x) && x > 0 };
export const nonNegative: Rule = { expected: 'a number, 0 or more', accepts: (x) => isNumber(x) && x >= 0 };
export const atLeastOne: Rule = { expected: 'a number, 1 or more', accepts: (x) => isNumber(x) && x >= 1 };
export const finite: Rule = { expected: 'a finite number', accepts: isNumber };
export const share: Rule = { expected: 'a number from 0 to 1', accepts: (x) => isNumber(x) && x >= 0 && x <= 1 };
/** An entry of a unit vector, give or take rounding. */
export const cosine: Rule = { expected: 'from −1 to 1', accepts: (x) => Math.abs(x as number) <= 1 + 1e-9 };
export const count: Rule = {
  expected: 'a whole number, 1 or more',
  accepts: (x) => Number.isSafeInteger(x) && (x as number) >= 1,
};
/** More than any machine has cores. Each thread takes tens of megabytes before it does any work. */
const MOST_THREADS = 1024;
export const threadCount: Rule = {
  expected: `a whole number, 1 or more, and at most ${MOST_THREADS}`,
  accepts: (x) => accepts(count, x) && (x as number) <= MOST_THREADS,
};
export const wholeNumber: Rule = {
  expected: 'a whole number, 0 or more',
  accepts: (x) => Number.isSafeInteger(x) && (x as number) >= 0,
};

export const integer: Rule = { expected: 'a whole number', accepts: Number.isSafeInteger };
export const flag: Rule = { expected: 'true or false', accepts: (x) => typeof x === 'boolean' };
export const text: Rule = { expected: 'a string', accepts: (x) => typeof x === 'string' };
export const callback: Rule = { expected: 'a function', accepts: (x) => typeof x === 'function' };
export const abortSignal: Rule = {
  expected: 'an AbortSignal',
  accepts: (x) => typeof (x as AbortSignal | null)?.throwIfAborted === 'function',
};

export function accepts(rule: Rule, value: unknown): boolean {
  return 'accepts' in rule ? rule.accepts(value) : rule.some((choice) => choice === value);
}

/** What a rule accepts, in words. */
export function expectedBy(rule: Rule): string {
  return 'accepts' in rule ? rule.expected : `one of ${rule.map(describe).join(', ')}`;
}

/** Checks one option or scalar argument. Call it directly for those that are required. */
export function checkValue(value: unknown, rule: Rule, name: string, caller: string): void {
  if (accepts(rule, value)) return;
  const found = value === undefined ? 'it is missing' : `it is ${describe(value)}`;
  const hint = 'accepts' in rule || typeof value !== 'string' ? '' : suggest(value, rule.map(String));
  throw new LowRankError('INVALID_OPTION', `${name} must be ${expectedBy(rule)} in ${caller}, but ${found}.${hint}`);
}

/** Refuses unknown keys and bad values. An option that is `undefined` counts as not given. */
export function checkOptions<Options>(options: Options, rules: Rules<Options>, caller: string): void {
  for (const [key, value] of Object.entries(asObject(options, caller))) {
    if (value === undefined) continue;
    if (Object.hasOwn(rules, key)) {
      checkValue(value, rules[key as keyof Options], key, caller);
      continue;
    }
    const known = Object.keys(rules);
    throw new LowRankError(
      'UNKNOWN_OPTION',
      `${caller} has no option ${describe(key)}.${suggest(key, known)} Its options are ${known.join(', ')}.`,
    );
  }
}

/** Checks `options` against the rules of the method that it names, and returns that name. */
export function checkMethod<Name extends string>(
  options: unknown,
  methods: Record<Name, { readonly rules: Readonly<Record<string, Rule>> }>,
  fallback: NoInfer<Name>,
  caller: string,
): Name {
  const names = Object.keys(methods) as Name[];
  const { method = fallback, ...rest } = asObject(options, caller);
  checkValue(method, names, 'method', caller);
  const name = method as Name;
  for (const key of Object.keys(rest)) {
    const owners = names.filter((other) => Object.hasOwn(methods[other].rules, key));
    if (rest[key] === undefined || owners.length === 0 || owners.includes(name)) continue;
    throw new LowRankError(
      'UNKNOWN_OPTION',
      `Method "${name}" of ${caller} has no option "${key}". Set method to ${owners.map(describe).join(' or ')} to use it.`,
    );
  }
  checkOptions<Record<string, unknown>>(rest, { method: names, ...methods[name].rules }, caller);
  return name;
}

/** Refuses options that the method has, but that the chosen solver or variant would silently ignore. */
export function refuseOptions<Options>(
  options: Options,
  keys: readonly (keyof Options & string)[],
  chosen: string,
  wayOut = 'Leave it out.',
): void {
  const given = keys.find((key) => options[key] !== undefined);
  if (given) throw new LowRankError('INVALID_OPTION', `${given} has no effect on ${chosen}. ${wayOut}`);
}

/** A rank cannot exceed the short side of the matrix that it describes. */
export function checkRank(rank: number | undefined, x: { name: string; rows: number; cols: number }): void {
  const most = Math.min(x.rows, x.cols);
  if (rank === undefined || rank <= most) return;
  throw new LowRankError(
    'INVALID_OPTION',
    `rank is ${rank}, but ${x.name} is ${x.rows} × ${x.cols}. Use a rank of at most ${most}.`,
  );
}

export function checkClusters(clusters: number | 'estimate', { name, rows }: { name: string; rows: number }): void {
  if (clusters === 'estimate' || clusters <= rows) return;
  throw new LowRankError(
    'INVALID_OPTION',
    `clusters is ${clusters}, but ${name} has only ${rows} ${rows === 1 ? 'row' : 'rows'}. Ask for at most one cluster a sample.`,
  );
}

/** " Did you mean …?" if one of `known` is close to `word`, else "". */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 60).toLowerCase().replace(/[-_ ]/g, '');
  let nearest: string | undefined;
  let least = Math.max(2, typed.length / 3) + 0.5;
  for (const candidate of known) {
    const plain = candidate.toLowerCase().replace(/[-_ ]/g, '');
    const abbreviates = typed.length >= 3 && (plain.startsWith(typed) || typed.endsWith(plain));
    const distance = Math.min(editDistance(typed, plain), abbreviates ? 2 : Number.POSITIVE_INFINITY);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}

/** An options argument as an object; none counts as empty. */
export function asObject(options: unknown, caller: string): Record<string, unknown> {
  if (options === undefined) return {};
  if (describe(options) === 'an object') return options as Record<string, unknown>;
  throw new LowRankError('INVALID_OPTION', `The options of ${caller} must be an object, not ${describe(options)}.`);
}
