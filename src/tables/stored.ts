// A table's fit in its stored form. Every size is checked on the way in, because the kernels trust them.

import { count, finite, flag, nonNegative, positive, type Rule, share, text, wholeNumber } from '../core/options.js';
import type { Storable, StoredFields } from '../core/stored.js';
import type { TableCell } from '../core/table/cells.js';
import type { DataColumn } from '../core/table/data-table.js';
import { DATE_LAYOUTS } from '../core/table/dates.js';
import { ROLES } from '../core/table/roles.js';
import { type ColumnProfile, type NumberVariable, type Schema, widthOf, withCategories } from './columns/schema.js';
import type { TableFit } from './fit.js';
import { type Calibration, KNOTS } from './model/calibration.js';
import { factorsSize } from './model/factors.js';
import { componentSize } from './model/mixture.js';
import { BENT, PLAIN } from './model/training.js';
import type { Sum } from './sums/sum.js';

const CELL_TYPES = ['number', 'string', 'boolean', 'bigint', 'date'] as const;
const PARTS = ['number', 'time', 'sine', 'cosine'] as const;

export function fieldsOf({
  schema,
  committee,
  calibrations,
  partners,
  sums,
  ...rest
}: TableFit): Record<string, Storable> {
  const columns = schema.columns.map((column, j) => {
    const { variable, category, date, ...profile } = schema.profiles[j];
    return {
      ...column,
      ...profile,
      category: category && { ...category, levels: category.levels.map(storedCell) },
      date: date && { ...date, example: storedCell(date.example) },
    };
  });
  const plain = <Item extends object>(items: Item[]): Storable => items as unknown as Storable;
  return {
    ...rest,
    columns,
    numbers: plain(schema.numbers),
    members: plain(committee.members),
    aloneTrust: committee.aloneTrust,
    suspicion: committee.suspicion,
    calibrations: plain(calibrations),
    partners: plain(partners),
    sums: plain(sums),
  };
}

function storedCell(cell: TableCell): Storable {
  return cell instanceof Date
    ? { type: 'date', text: String(cell.getTime()) }
    : { type: typeof cell, text: String(cell) };
}

function readCell(fields: StoredFields): TableCell {
  const [type, written] = [fields.value('type', CELL_TYPES), fields.value<string>('text', text)];
  fields.require(!['bigint', 'date'].includes(type) || /^-?\d+$/.test(written), 'text', 'a whole number');
  if (type === 'date') return new Date(Number(written));
  return type === 'string'
    ? written
    : type === 'boolean'
      ? written === 'true'
      : type === 'bigint'
        ? BigInt(written)
        : Number(written);
}

function groups<Item>(
  fields: StoredFields,
  key: string,
  read: (item: StoredFields, index: number) => Item,
  length?: number,
): Item[] {
  const items = fields.list(key, (list, index) => list.group(index));
  fields.require(items.length === (length ?? items.length), key, `${length} items`);
  return items.map(read);
}

const below = (bound: number): Rule => ({
  expected: `a whole number below ${bound}`,
  accepts: (x) => Number.isInteger(x) && (x as number) >= 0 && (x as number) < bound,
});

export function readFit(fields: StoredFields): TableFit {
  const schema = readSchema(fields);
  const [width, d] = [widthOf(schema), schema.numbers.length];
  const members = groups(fields, 'members', (member) => {
    const [kind, size] = [member.value('kind', ['mixture', 'factors'] as const), member.number('size', count)];
    const length = kind === 'factors' ? factorsSize(schema, size) : schema.shifting * d + size * componentSize(schema);
    const [parameters, say] = [
      member.doubles('parameters', length, finite),
      member.doubles('say', width + d + 1, nonNegative),
    ];
    return { kind, size, parameters, scale: member.number('scale', [PLAIN, BENT]), say };
  });
  fields.require(members.length > 0 || width === 0, 'members', 'at least one');
  const readPartners = (item: StoredFields): TableFit['partners'][number] => {
    const variables = item.integers('variables', undefined, below(width));
    return { variables, strengths: item.doubles('strengths', variables.length, finite) };
  };
  return {
    schema,
    named: fields.value<boolean>('named', flag),
    rows: fields.number('rows', count),
    committee: {
      members,
      aloneTrust: fields.doubles('aloneTrust', d, share),
      suspicion: fields.value<number>('suspicion', positive),
    },
    calibrations: groups(fields, 'calibrations', (item, j) => readCalibration(item, schema.numbers[j]), width),
    partners: groups(fields, 'partners', readPartners, width),
    sums: groups(fields, 'sums', (item) => readSum(item, schema)),
    misfits: fields.doubles('misfits', 3, finite),
    wrongShare: fields.value<number>('wrongShare', nonNegative),
  };
}

function readSchema(fields: StoredFields): Schema {
  const columns = groups(fields, 'columns', (item): DataColumn => {
    const stated = (['min', 'max', 'step'] as const).filter((key) => item.has(key));
    const bounds = Object.fromEntries(stated.map((key) => [key, item.number(key, key === 'step' ? positive : finite)]));
    return { name: item.value<string>('name', text), role: item.value('role', ROLES), ...bounds };
  });
  const profiles = groups(fields, 'columns', (item, j) => readProfile(item, columns[j]));
  const numbers = groups(fields, 'numbers', (item) => readNumber(item, columns.length));
  numbers.forEach(({ column, part }, j) => {
    const [before, after] = [numbers[j - 1]?.part, numbers[j + 1]?.part];
    const isInPlace = {
      number: columns[column].role === 'number',
      time: profiles[column].date !== undefined,
      sine: before === 'time' && after === 'cosine',
      cosine: before === 'sine',
    }[part];
    fields.require(isInPlace, `numbers.${j}.part`, 'one that its column has');
    if (part === 'number' || part === 'time') profiles[column].variable = j;
  });
  return withCategories(columns, profiles, numbers);
}

function readProfile(item: StoredFields, { role }: DataColumn): ColumnProfile {
  const [constant, known] = [item.number('constant'), item.number('known', wholeNumber)];
  const profile: ColumnProfile = {
    variable: -1,
    constant,
    known,
    markers: item.doubles('markers', role === 'number' ? undefined : 0, finite),
  };
  item.require(known === 0 || (role !== 'id' && role !== 'text'), 'known', '0');
  if (role === 'category') {
    const category = item.group('category');
    const levels = groups(category, 'levels', readCell);
    profile.category = {
      levels,
      counts: category.integers('counts', levels.length, count),
      novelty: category.number('novelty', share),
    };
  }
  if (role === 'date' && known > 0) {
    const date = item.group('date');
    const [earliest, latest] = [date.number('earliest', finite), date.number('latest', finite)];
    profile.date = {
      layout: date.value('layout', DATE_LAYOUTS),
      example: readCell(date.group('example')),
      earliest,
      latest,
    };
  }
  return profile;
}

function readNumber(item: StoredFields, columns: number): NumberVariable {
  const [bend, lumps] = [item.group('bend'), item.doubles('lumps', undefined, finite)];
  return {
    centre: item.number('centre', finite),
    spread: item.number('spread', positive),
    bend: {
      knee: bend.number('knee', nonNegative),
      centre: bend.number('centre', finite),
      spread: bend.number('spread', positive),
    },
    resolution: item.number('resolution', positive),
    step: item.number('step', nonNegative),
    min: item.number('min', finite),
    max: item.number('max', finite),
    lumps,
    lumpShares: item.doubles('lumpShares', lumps.length, share),
    discrete: item.value('discrete', lumps.length > 0 ? [true, false] : [false]),
    column: item.number('column', below(columns)),
    part: item.value('part', PARTS),
  };
}

function readCalibration(item: StoredFields, number?: NumberVariable): Calibration {
  return {
    quantiles: item.doubles('quantiles', number ? KNOTS : 0, finite),
    snap: item.number('snap', number?.lumps.length ? nonNegative : [0]),
    error: item.number('error'),
    baseline: item.number('baseline'),
  };
}

function readSum(item: StoredFields, { numbers }: Schema): Sum {
  const columns = item.integers(
    'columns',
    undefined,
    numbers.filter(({ part }) => part === 'number').map(({ column }) => column),
  );
  item.require(
    new Set(columns).size === columns.length && columns.length >= 2,
    'columns',
    'two or more, all different',
  );
  return {
    columns,
    constant: item.number('constant', finite),
    tolerance: item.number('tolerance', nonNegative),
    trust: item.number('trust', share),
  };
}
