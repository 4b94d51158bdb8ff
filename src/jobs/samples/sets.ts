// A target and its backgrounds: from a file each, or from one file and a column that tells them apart.

import { LowRankError } from '../../core/errors.js';
import { findName } from '../../io/choose.js';
import { plural } from '../../io/failure.js';
import { type Filling, withoutHoles } from './holes.js';
import { describeInput, excluding, type InputOptions, type NamedBytes, openZeroFilled } from './open.js';
import { type AnySamples, labelNamed, selectRows, warningsOfLookalikes } from './samples.js';

export interface SetOptions extends InputOptions {
  /** In a single file, the column that tells target from background. */
  by?: string;
  /** That column's values in the target. */
  target?: readonly string[];
  /** Its values that are each a background. Default: the other rows, as one. */
  background?: readonly string[];
  /** A column of groups, to keep out of the analysis. */
  group?: string;
}

export interface Sets {
  target: AnySamples;
  /** With the target's columns, in its order. */
  backgrounds: AnySamples[];
  /** What was read, a line each. */
  summary: string[];
  warnings: string[];
}

/**
 * @param files - The target, and then each background. Their columns are matched by name.
 * @param model - A saved model that the target is for. It needs no background.
 */
export async function openSets(
  [file, ...others]: readonly NamedBytes[],
  options: SetOptions & Filling,
  model?: { columns?: readonly string[] },
): Promise<Sets> {
  const first = openZeroFilled(file, excluding(options, options.by, options.group), model?.columns);
  if (options.by === undefined) {
    const inputs = [first, ...others.map((other) => openZeroFilled(other, options, first.columns))];
    const filled: AnySamples[] = [];
    for (const input of inputs) filled.push(await withoutHoles(input, options));
    const [target, ...backgrounds] = filled;
    const warnings = filled.flatMap(({ name, warnings = [] }) => warnings.map((warning) => `${name}: ${warning}`));
    return { target, backgrounds, summary: inputs.map((input) => describeInput(input)), warnings };
  }
  const { name, values } = labelNamed(first, options.by);
  const [targetRows, ...backgroundRows] = splitRows(values, options, model === undefined);
  const whole = await withoutHoles(first, options);
  const sizes = backgroundRows.map((rows) => plural(rows.length, 'row')).join(' and ');
  return {
    target: selectRows(whole, targetRows),
    backgrounds: backgroundRows.map((rows) => selectRows(whole, rows)),
    summary: [
      describeInput(first),
      `By ${name}, the target has ${plural(targetRows.length, 'row')}${sizes && `, against ${sizes} of background`}.`,
    ],
    warnings: [...warningsOfLookalikes(values), ...(whole.warnings ?? [])],
  };
}

/** The rows of the target, and then those of each background. */
function splitRows(
  values: readonly string[],
  { target = [], background }: SetOptions,
  needsBackground: boolean,
): number[][] {
  const known = [...new Set(values)];
  const spelled = (typed: string): string => known[findName(typed, known, 'value')];
  const rowsWhere = (test: (value: string) => boolean): number[] => [...values.keys()].filter((i) => test(values[i]));
  const targets = new Set(target.map(spelled));
  const named = background?.map(spelled);
  if (named?.some((value) => targets.has(value)))
    throw new LowRankError('INVALID_OPTION', 'A value cannot be both target and background.');
  const targetRows = rowsWhere((value) => targets.has(value));
  if (!needsBackground) return [targetRows];
  if (named) return [targetRows, ...named.map((name) => rowsWhere((value) => value === name))];
  // A row without a value is not known to be background.
  const rest = rowsWhere((value) => value !== '' && !targets.has(value));
  if (rest.length === 0) throw new LowRankError('INVALID_OPTION', 'The target leaves no rows for the background.');
  return [targetRows, rest];
}
