// The types of Parquet and Arrow: how a stored value reads as a field, and how a new field is stored.

import { DAY, timeIn } from '../../core/table/dates.js';
import type { Field } from '../table/grid.js';

export interface Scalar {
  /** Never gets a null. */
  read(stored: unknown): Field;
  /** Gives undefined for a field that the type cannot hold. A type without it is only carried along. */
  store?(field: Field, text: string): unknown;
}

const ifNumber =
  (store: (value: number) => unknown): Scalar['store'] =>
  (field) =>
    typeof field === 'number' ? store(field) : undefined;

export const double: Scalar = { read: Number, store: ifNumber(Number) };

/** Reads as the shortest decimal that is stored the same, so that 0.1 is not 0.10000000149. */
export const single: Scalar = {
  read(stored) {
    for (let digits = 6; digits < 9; digits++) {
      const short = Number((stored as number).toPrecision(digits));
      if (Math.fround(short) === stored) return short;
    }
    return Number((stored as number).toPrecision(9));
  },
  store: ifNumber(Math.fround),
};

/** One past 2⁵³ reads as its digits. */
export function integer(bits: number, isSigned: boolean): Scalar {
  const wrap = isSigned ? BigInt.asIntN : BigInt.asUintN;
  return {
    read: (stored) => (Number.isSafeInteger(Number(stored)) ? Number(stored) : String(stored)),
    store: ifNumber((value) => {
      const whole = BigInt(Math.round(value));
      return wrap(bits, whole) !== whole ? undefined : bits > 32 ? whole : Number(whole);
    }),
  };
}

/** Stored as a whole number of its last place. */
export function decimal(precision: number, scale: number): Scalar {
  return {
    read: scale === 0 ? integer(64, true).read : (stored) => Number(`${stored}e${-scale}`),
    store: ifNumber((value) => {
      const [mantissa, power] = value.toExponential().split('e');
      const places = BigInt(Math.round(Number(`${mantissa}e${Number(power) + scale}`)));
      return String(places).replace('-', '').length > precision ? undefined : places;
    }),
  };
}

export const truth: Scalar = {
  read: String,
  store: (_, text) => (text === 'true' || text === 'false' ? text === 'true' : undefined),
};

export const text: Scalar = { read: (stored) => String(stored).trim(), store: (_, typed) => typed };

function isoText(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? 'out of range' : date.toISOString();
}

function ifTime(store: (milliseconds: number) => unknown): Scalar['store'] {
  return (_, typed) => {
    const time = timeIn(typed, 'year-month-day');
    return Number.isNaN(time) ? undefined : store(time);
  };
}

/** @param unit - The milliseconds that a stored 1 stands for. */
export const date = (unit: number): Scalar => ({
  read: (stored) => isoText(Number(stored) * unit).split('T')[0],
  store: ifTime((time) => (Math.floor(time / DAY) * DAY) / unit),
});

/** Whole seconds, and the fraction with all its digits, for a count of ticks of 10^-places seconds. */
function splitSeconds(stored: unknown, places: number): [seconds: number, fraction: string] {
  const [ticks, perSecond] = [BigInt(stored as bigint), BigInt(`1${'0'.repeat(places)}`)];
  const rest = ((ticks % perSecond) + perSecond) % perSecond;
  const fraction = rest === 0n ? '' : `.${String(rest).padStart(places, '0')}`.replace(/(000)+$/, '');
  return [Number((ticks - rest) / perSecond), fraction];
}

export const timestamp = (places: number, isUtc: boolean): Scalar => ({
  read(stored) {
    const [seconds, fraction] = splitSeconds(stored, places);
    return isoText(1000 * seconds)
      .replace('T', ' ')
      .replace('.000Z', fraction + (isUtc ? 'Z' : ''));
  },
  store: ifTime((time) => (BigInt(time) * BigInt(`1${'0'.repeat(places)}`)) / 1000n),
});

export const timeOfDay = (places: number): Scalar => ({
  read(stored) {
    const [seconds, fraction] = splitSeconds(stored, places);
    return isoText(1000 * seconds).slice(11, 19) + fraction;
  },
});

/** Lists, records, bytes and the rest, as JSON. */
export const opaque: Scalar = {
  read(stored) {
    const json = plain('', stored);
    return typeof json === 'string' ? json : JSON.stringify(json, plain);
  },
};

function plain(_: string, part: unknown): unknown {
  if (part instanceof Uint8Array)
    return `\\x${Array.from(part, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
  if (ArrayBuffer.isView(part)) return [...(part as Float64Array)];
  return typeof part === 'bigint' ? integer(64, true).read(part) : part;
}
