// What a recommender is made of, and its stored form.

import { describe } from '../core/errors.js';
import type { Notice, NoticeCode } from '../core/notices.js';
import { count, finite, positive, type Rule, share, text } from '../core/options.js';
import type { Storable, StoredFields } from '../core/stored.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { likingsOf } from './histories.js';
import { Labels } from './labels.js';
import { readExact } from './links/exact.js';
import { readFactorLinks } from './links/factor-links.js';
import type { Links } from './links/links.js';
import { packPattern, packWholes, readPattern, readWholes } from './packing.js';
import { type RatingModel, ratingFields, readRatingModel } from './ratings.js';
import { type Scale, VALUES } from './scale.js';
import type { EventLabel, HeldBackScore, Recommender } from './types.js';

export interface Parts {
  users: Labels;
  items: Labels;
  histories: Cells;
  scale: Scale;
  links: Links;
  ratings?: () => RatingModel;
  columns?: Recommender['eventColumns'];
  heldBack?: HeldBackScore;
  notices: Notice[];
}

export function fieldsOf(parts: Parts): Record<string, Storable> {
  const { users, items, histories, scale, links, ratings, columns, heldBack, notices } = parts;
  return {
    users: users.names.map(labelField),
    items: items.names.map(labelField),
    scale: { ...scale },
    histories: { ...packPattern(histories), ...(scale.values !== 'none' && valueFields(histories.data)) },
    links: { form: links.form, lambda: links.lambda, ...links.fields() },
    ratings: ratings && ratingFields(ratings()),
    columns,
    heldBack: heldBack && { ...heldBack },
    // Rows and columns are places in the events, which are gone.
    notices: notices.map(({ code, message }) => ({ code, message })),
  };
}

export function readParts(fields: StoredFields): Parts {
  const [users, items] = ['users', 'items'].map((key) => readLabels(fields, key));
  const scale = readScale(fields.group('scale'));
  const histories = readHistories(fields.group('histories'), users.names.length, items.names.length, scale);
  const ratings = scale.values === 'ratings' ? readRatingModel(fields.group('ratings'), histories) : undefined;
  return {
    users,
    items,
    scale,
    histories,
    links: readLinks(fields.group('links'), histories, scale),
    ratings: ratings && (() => ratings),
    columns: fields.has('columns') ? readColumns(fields.group('columns')) : undefined,
    heldBack: fields.has('heldBack') ? readHeldBack(fields.group('heldBack')) : undefined,
    notices: fields.list('notices', (list, key) => ({
      code: list.group(key).value<NoticeCode>('code', text),
      message: list.group(key).value<string>('message', text),
    })),
  };
}

/** JSON has neither BigInt nor −0. */
const labelField = (label: EventLabel): Storable =>
  typeof label === 'bigint' ? { bigint: String(label) } : label === 0 ? 0 : label;

const labelRule: Rule = {
  expected: 'a label',
  accepts: (x) =>
    typeof x === 'string' ||
    Number.isFinite(x) ||
    (describe(x) === 'an object' && /^-?\d+$/.test(String((x as { bigint: unknown }).bigint))),
};

function readLabels(fields: StoredFields, key: string): Labels {
  const labels = new Labels();
  const stored = fields.list(key, (list, place) => list.value<string | number | { bigint: string }>(place, labelRule));
  for (const label of stored) labels.add(typeof label === 'object' ? BigInt(String(label.bigint)) : label);
  fields.require(stored.length > 0 && labels.names.length === stored.length, key, 'distinct labels');
  return labels;
}

function readScale(fields: StoredFields): Scale {
  const values = fields.value('values', VALUES);
  const [lowest, highest] = ['lowest', 'highest'].map((key) => fields.number(key, finite));
  return { values, lowest, highest, pivot: fields.number('pivot', values === 'counts' ? positive : finite) };
}

/** The distinct values, and each event's place among them: a byte, for stars. */
function valueFields(data: Float64Array): Record<string, Storable> {
  const places = new Map<number, number>();
  const choices = new Int32Array(data.length);
  for (let p = 0; p < data.length; p++) {
    if (!places.has(data[p])) places.set(data[p], places.size);
    choices[p] = places.get(data[p]) as number;
  }
  return { levels: Float64Array.from(places.keys()), choices: packWholes(choices) };
}

const levelRule: Rule = { expected: 'finite or NaN', accepts: (x) => Number.isFinite(x) || Number.isNaN(x) };

function readHistories(fields: StoredFields, rows: number, cols: number, { values }: Scale): Cells {
  const pattern = readPattern(fields, rows, cols);
  const data = new Float64Array(pattern.indices.length).fill(Number.NaN);
  if (values !== 'none') {
    const levels = fields.doubles('levels', undefined, levelRule);
    const choices = readWholes(fields, 'choices', data.length, levels.length);
    for (let p = 0; p < data.length; p++) data[p] = levels[choices[p]];
  }
  return { ...pattern, data };
}

const lambdaRule: Rule = {
  expected: 'above 0 and in scale',
  accepts: (x) => (x as number) > 0 && (x as number) < 1e100,
};

function readLinks(fields: StoredFields, histories: Cells, scale: Scale): Links {
  const form = fields.value<Links['form']>('form', ['items', 'users', 'factors']);
  if (form === 'factors') return readFactorLinks(fields, histories.cols, fields.number('lambda', positive));
  return readExact(fields, likingsOf(histories, scale), form, fields.number('lambda', lambdaRule));
}

function readColumns(fields: StoredFields): Recommender['eventColumns'] {
  const [user, item] = ['user', 'item'].map((key) => fields.value<string>(key, text));
  return fields.has('rating') ? { user, item, rating: fields.value<string>('rating', text) } : { user, item };
}

function readHeldBack(fields: StoredFields): HeldBackScore {
  const [users, events] = ['users', 'events'].map((key) => fields.number(key, count));
  return { users, events, score: fields.number('score', share), popularScore: fields.number('popularScore', share) };
}
