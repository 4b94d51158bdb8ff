// A stream as stored fields, and back. What can be derived, such as the cached inverse, is derived again.

import { Matrix } from '../../core/matrix.js';
import { cosine, finite, nonNegative, wholeNumber } from '../../core/options.js';
import { Random } from '../../core/random.js';
import type { Storable, StoredFields } from '../../core/stored.js';
import { CodeLog } from './code-log.js';
import { Coder } from './coder.js';
import { type Settings, settingRules } from './settings.js';
import type { Era, Fitted, Stream } from './stream.js';

export function streamFields({
  settings,
  random,
  given,
  seen,
  sample,
  arrivals,
  fitted,
  columns,
}: Stream): Record<string, Storable> {
  return {
    settings,
    columns,
    random: new Int32Array(random.state),
    given,
    seen,
    sample: asMatrix(sample),
    arrivals: Float64Array.from(arrivals),
    fitted: fitted && {
      atoms: fitted.coder.atoms,
      delta: fitted.delta,
      novel: asMatrix(fitted.novel),
      earlier: fitted.earlier,
      links: fitted.links,
      refits: fitted.refits,
      eras: fitted.eras.map(({ atoms, codes }) => ({
        atoms: atoms === fitted.coder.atoms ? undefined : atoms,
        codes: codes.toSparse(),
      })),
    },
  };
}

export function readStream(fields: StoredFields): Stream {
  const stored = fields.group('settings');
  const settings = Object.fromEntries(
    Object.entries(settingRules).map(([key, rule]) => [key, stored.value<unknown>(key, rule)]),
  ) as Settings;
  stored.require(settings.clusters <= settings.atoms && settings.atoms < settings.warmup, 'atoms', 'within its bounds');

  const random = new Random();
  random.state.set(fields.integers('random', random.state.length));
  const seen = fields.number('seen', wholeNumber);
  const sample = fields.matrix('sample', { rows: Math.min(seen, settings.warmup) }, cosine);
  fields.require(seen === 0 || sample.cols > 0, 'sample', 'at least one column wide');
  const shape = { rows: settings.atoms, cols: seen > 0 ? sample.cols : undefined };
  const given = fields.group('given');
  const atoms = given.has('atoms') ? given.matrix('atoms', shape, finite) : undefined;
  return {
    settings,
    ...fields.names(atoms?.cols ?? sample.cols),
    random,
    given: {
      atoms,
      delta: given.has('delta') ? given.number('delta', nonNegative) : undefined,
    },
    seen,
    sample: asRows(sample),
    arrivals: Array.from(fields.doubles('arrivals', sample.rows, wholeNumber)),
    fitted: seen < settings.warmup ? undefined : readFitted(fields.group('fitted'), settings, sample.cols, seen),
  };
}

function readFitted(fields: StoredFields, settings: Settings, cols: number, seen: number): Fitted {
  const m = settings.atoms;
  const atoms = fields.matrix('atoms', { rows: m, cols }, finite);
  const novel = fields.matrix('novel', {}, finite);
  fields.require(
    novel.rows === 0 || (novel.rows < settings.period && novel.cols === cols),
    'novel',
    'a partial buffer',
  );
  const eras = fields.list('eras', (items, key): Era => {
    const era = items.group(key);
    return {
      atoms: era.has('atoms') ? era.matrix('atoms', { rows: m, cols }, finite) : atoms,
      codes: new CodeLog(era.sparse('codes', { cols: m })),
    };
  });
  const coded = eras.reduce((sum, { codes }) => sum + codes.rows, 0);
  fields.require(settings.history ? coded === seen : eras.length === 0, 'eras', 'a code for each row seen');
  return {
    coder: new Coder(atoms, settings),
    delta: fields.number('delta', nonNegative),
    novel: asRows(novel),
    earlier: fields.number('earlier', wholeNumber),
    links: fields.doubles('links', m * m, nonNegative),
    refits: fields.number('refits', wholeNumber),
    eras,
  };
}

function asMatrix(rows: Float64Array[]): Matrix {
  return rows.length > 0 ? Matrix.from(rows) : new Matrix(0, 0);
}

function asRows(x: Matrix): Float64Array[] {
  return Array.from({ length: x.rows }, (_, i) => x.row(i).slice());
}
