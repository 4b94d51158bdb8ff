// A space inside a stored model.

import { finite, flag, positive, type Rule, wholeNumber } from '../../core/options.js';
import type { Storable, StoredFields } from '../../core/stored.js';
import type { Schema } from './rows.js';
import type { Scaling } from './scaling.js';
import type { Reading, Space } from './space.js';

const isNames = (x: unknown): boolean =>
  Array.isArray(x) && x.length > 0 && x.every((name) => typeof name === 'string');
const levelLists = { expected: 'lists of names', accepts: (x: unknown) => Array.isArray(x) && x.every(isNames) };

/** Products of a few such numbers are finite. */
export const moderate: Rule = { expected: 'within ±1e60', accepts: (x) => Math.abs(x as number) <= 1e60 };

export function spaceFields({ schema, filler, ...rest }: Reading & Partial<Space>): Record<string, Storable> {
  const { columns, numbers, levels } = schema;
  const { scaling, projection, byAngle } = rest;
  const parts = {
    filler: filler && { ...filler },
    scaling: scaling && { ...scaling },
    projection: projection && { ...projection },
  };
  return { columns, space: { numbers, levels, ...parts, byAngle } };
}

/** Also gives the number of columns of a point. A space that was only a `Reading` has neither scaling nor projection. */
export function readSpace(model: StoredFields): { space: Space; dimensions: number } {
  const fields = model.group('space');
  const [numbers, levels] = [fields.number('numbers', wholeNumber), fields.value<string[][]>('levels', levelLists)];
  const schema: Schema = { ...model.names(numbers + levels.length), numbers, levels };
  model.require(levels.length === 0 || schema.columns !== undefined, 'columns', 'the names of the columns');
  const cols = levels.reduce((sum, names) => sum + names.length, numbers);
  fields.require(cols > 0, 'numbers', 'at least 1');
  const read = <Part>(key: string, reader: (group: StoredFields) => Part): Part | undefined =>
    fields.has(key) ? reader(fields.group(key)) : undefined;
  const readScaling = (group: StoredFields): Scaling => ({
    factors: group.doubles('factors', cols, finite),
    origin: group.doubles('origin', cols, moderate),
  });
  const filler = read('filler', (group) => {
    const prototypes = group.matrix('prototypes', { cols }, moderate);
    group.require(prototypes.rows > 0, 'prototypes', 'at least one row');
    const means = group.doubles('means', cols, finite);
    return { ...readScaling(group), prototypes, noise: group.number('noise', positive), means };
  });
  const projection = read('projection', (group) => {
    const axes = group.matrix('axes', { rows: cols }, moderate);
    group.require(axes.cols > 0, 'axes', 'at least one column wide');
    return { axes, centre: group.doubles('centre', axes.cols, moderate) };
  });
  const byAngle = fields.has('byAngle') && fields.value<boolean>('byAngle', flag);
  const space = { schema, filler, scaling: read('scaling', readScaling), projection, byAngle };
  return { space, dimensions: projection?.axes.cols ?? cols };
}
