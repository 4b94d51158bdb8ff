// The promise that every call makes: it ends, with a finite result or a LowRankError.

import { createContext, Script } from 'node:vm';
import { LowRankError, loadModel, Matrix } from '../../src/index.js';
import { METHOD_ARGUMENTS, type Setting } from './calls.js';

type Excuse = (path: string, value: number) => boolean;

/** Far more than any of these calls takes. */
const HANG_MS = 60_000;
const [script, context] = [new Script('work()'), createContext()];

/** A test's own timeout cannot interrupt a loop; a script's can, even in Wasm. */
export function withoutHanging<Result>(work: () => Result): Result {
  context.work = work;
  return script.runInContext(context, { timeout: HANG_MS });
}

/** What `call` returns, or `undefined` if it refuses in the proper way. */
export function unlessRefused<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof LowRankError) || /\[object/.test(error.message)) throw error;
    return undefined;
  }
}

/** Throws on a number that is not finite anywhere in `value`, unless `excused` knows the reason for it. */
export function assertFinite(value: unknown, path: string, excused: Excuse): void {
  if (typeof value === 'number' && !Number.isFinite(value) && !excused(path, value))
    throw new Error(`${path} is ${value}`);
  if (typeof value !== 'object' || value === null) return;
  if (ArrayBuffer.isView(value) && (value as Float64Array).every(Number.isFinite)) return;
  for (const key of Object.keys(value)) {
    assertFinite(
      unlessRefused(() => value[key]),
      `${path}.${key}`,
      excused,
    );
  }
}

function methodsOf(owner: object): string[] {
  const prototype = Object.getPrototypeOf(owner);
  const members = Object.getOwnPropertyDescriptors(prototype === Object.prototype ? owner : prototype);
  return Object.keys(members).filter((name) => name !== 'constructor' && typeof members[name].value === 'function');
}

/** The documented NaNs: what was missing and is only copied, and the columns of which nothing is known. */
export function excusesFor(result, [x]): Excuse {
  const isEmpty = (col: number): boolean =>
    x.indptr
      ? !x.indices.includes(col)
      : Array.from({ length: x.rows }, (_, row) => x.get(row, col)).every(Number.isNaN);
  return (path, value) => {
    const place = Number(path.split('.').at(-1));
    if (path.startsWith('Matrix')) return true;
    if (/^(findOutliers|fitTable|fillHoles|DataTable)/.test(path)) return isExcusedInTable(path, value, x, isEmpty);
    if (!Number.isNaN(value)) return false;
    if (path === 'completeMatrix.predict') return result.warnings.length > 0;
    return /^completeMatrix.(complete|factors.columnOffsets)/.test(path) && isEmpty(place % result.cols);
  };
}

/**
 * A table's own cells are only copied, and a category or an empty column has NaN for its value and range.
 * Scores and probabilities are always finite, and so is all that is said of a matrix's columns that have cells.
 */
function isExcusedInTable(path: string, value: number, x, isEmpty: (col: number) => boolean): boolean {
  const place = Number(path.split('.').at(-1));
  if (/^DataTable|\.table\./.test(path)) return true;
  if (x instanceof Matrix && !/^fitTable/.test(path)) {
    if (!Number.isNaN(value)) return false;
    if (/\.cleaned\./.test(path)) return Number.isNaN(x.data[place]);
    return /\.(expected|lower|upper)\.data/.test(path) && isEmpty(place % x.cols);
  }
  if (/\.check\.cells\.\d+\.value$|^findOutliers.cells.\d+.value$|\.(cleaned|lower|upper)\.data/.test(path))
    return true;
  return Number.isNaN(value) && /\.(expected\.data|lower$|upper$)/.test(path);
}

/** Checks a result, calls each of its methods, and if it is a model checks that what it stores loads again. */
export function exercise(result, path: string, setting: Setting, excused: Excuse): void {
  assertFinite(result, path, excused);
  if (typeof result !== 'object' || ArrayBuffer.isView(result) || Array.isArray(result)) return;
  // Twice, since a stream's methods see what the round before pushed.
  for (let round = 0; round < 2; round++) {
    for (const name of methodsOf(result)) {
      if (!Object.hasOwn(METHOD_ARGUMENTS, name)) throw new Error(`${path}.${name} is missing from METHOD_ARGUMENTS`);
      const args = withJunk(METHOD_ARGUMENTS[name](setting, result), setting);
      assertFinite(
        unlessRefused(() => result[name](...args)),
        `${path}.${name}`,
        excused,
      );
    }
  }
  if (!result.format) return;
  const text = JSON.stringify(result);
  if (JSON.stringify(loadModel(text)) !== text) throw new Error(`${path} changes when it is stored and loaded`);
}

/** Now and then, something else in the place of an argument. */
export function withJunk(args: unknown[], { draw }: Setting): unknown[] {
  return args.map((argument) => (draw.chance(0.04) ? draw.junk() : argument));
}
