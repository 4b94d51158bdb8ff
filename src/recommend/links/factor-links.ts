// B as a product of low rank, at a byte a factor, plus a few direct links an item.

import type { Rule } from '../../core/options.js';
import { findEntry } from '../../core/sparse-input.js';
import type { StoredFields } from '../../core/stored.js';
import { type Pattern, packPattern, packSingles, readPattern, readSingles } from '../packing.js';
import { BYTE_LANES, dotByteRows, MOST_BYTES } from './kernels.js';
import type { Links } from './links.js';

/** B[i, j] = inward[i]·(codes[i]·codes[j])·outward[j] + direct[i, j] */
export interface Factors {
  rank: number;
  /** items × `widthOf(rank)` */
  codes: Int8Array;
  inward: Float32Array;
  outward: Float32Array;
  direct?: DirectLinks;
}

export interface DirectLinks extends Pattern {
  data: Float32Array;
}

const LARGEST_QUERY = 32_767;

export const widthOf = (rank: number): number => BYTE_LANES * Math.ceil(rank / BYTE_LANES);

export const rankRule: Rule = {
  expected: `a whole number from 1 to ${MOST_BYTES}`,
  accepts: (x) => Number.isInteger(x) && (x as number) >= 1 && (x as number) <= MOST_BYTES,
};

export function factorLinks({ rank, codes, inward, outward, direct }: Factors, lambda: number): Links {
  const width = widthOf(rank);
  return {
    form: 'factors',
    lambda,
    rank,
    score(out, { items, values }) {
      const taste = new Float64Array(width);
      for (let k = 0; k < items.length; k++) {
        const weight = values[k] * inward[items[k]];
        for (let c = 0, p = items[k] * width; c < rank; c++, p++) taste[c] += weight * codes[p];
      }
      const step = taste.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0) / LARGEST_QUERY;
      dotByteRows(out, codes, new Int16Array(taste.map((entry) => Math.round(entry / step))));
      for (let j = 0; j < out.length; j++) out[j] *= step * outward[j];
      if (!direct) return;
      const { indptr, indices, data } = direct;
      for (let k = 0; k < items.length; k++)
        for (let p = indptr[items[k]]; p < indptr[items[k] + 1]; p++) out[indices[p]] += values[k] * data[p];
    },
    into(j, from) {
      const links = new Float64Array(from.length);
      for (let k = 0; k < from.length; k++) {
        const i = from[k];
        let sum = 0;
        for (let c = 0; c < rank; c++) sum += codes[i * width + c] * codes[j * width + c];
        links[k] = inward[i] * sum * outward[j] + (direct?.data[findEntry(direct, i, j)] ?? 0);
      }
      return links;
    },
    fields: () => ({
      rank,
      codes: new Uint8Array(codes.buffer),
      inward: packSingles(inward),
      outward: packSingles(outward),
      direct: direct && { ...packPattern(direct), weights: packSingles(direct.data) },
    }),
  };
}

export function readFactorLinks(fields: StoredFields, items: number, lambda: number): Links {
  const rank = fields.number('rank', rankRule);
  const codes = new Int8Array(fields.bytes('codes', items * widthOf(rank)).buffer);
  const [inward, outward] = ['inward', 'outward'].map((key) => readSingles(fields, key, items));
  const direct = fields.has('direct') ? readDirect(fields.group('direct'), items) : undefined;
  return factorLinks({ rank, codes, inward, outward, direct }, lambda);
}

function readDirect(fields: StoredFields, items: number): DirectLinks {
  const pattern = readPattern(fields, items, items);
  return { ...pattern, data: readSingles(fields, 'weights', pattern.indices.length) };
}
