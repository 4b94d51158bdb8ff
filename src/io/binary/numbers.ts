import { viewOf } from '../bytes.js';

/** Numbers as they lie in a file. */
export interface Stored {
  readonly length: number;
  /** Whether they are whole numbers of 64 bits, which a double may round. */
  readonly isLong?: boolean;
  at(index: number): number;
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

/** By NumPy's names: the kind, then the size in bytes. */
const GETTERS = {
  b1: (view, offset) => Number(view.getUint8(offset) !== 0),
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, little) => view.getInt16(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  i4: (view, offset, little) => view.getInt32(offset, little),
  u4: (view, offset, little) => view.getUint32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  f2: getHalf,
  f4: (view, offset, little) => view.getFloat32(offset, little),
  f8: (view, offset, little) => view.getFloat64(offset, little),
  f16: getQuadruple,
} satisfies Record<string, Getter>;

export type NumberType = keyof typeof GETTERS;

export const isNumberType = (name: string): name is NumberType => Object.hasOwn(GETTERS, name);

export function stored(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Stored {
  const view = viewOf(bytes);
  const size = Number(type.slice(1));
  const length = Math.floor(bytes.length / size);
  const get: Getter = type === 'f16' && isExtended(view, length, littleEndian) ? getExtended : GETTERS[type];
  return { length, isLong: type === 'i8' || type === 'u8', at: (index) => get(view, index * size, littleEndian) };
}

function getHalf(view: DataView, offset: number, little: boolean): number {
  const bits = view.getUint16(offset, little);
  return assemble(bits >> 15, (bits >> 10) & 0x1f, 15, (bits & 0x3ff) / 0x400);
}

const bitsOf = (view: DataView, offset: number, little: boolean): bigint =>
  (view.getBigUint64(offset + (little ? 8 : 0), little) << 64n) | view.getBigUint64(offset + (little ? 0 : 8), little);

/** IEEE's 128 bits, which is a long double on ARM. */
function getQuadruple(view: DataView, offset: number, little: boolean): number {
  const bits = bitsOf(view, offset, little);
  const fraction = Number(BigInt.asUintN(112, bits)) / 2 ** 112;
  return assemble(Number(bits >> 127n), Number((bits >> 112n) & 0x7fffn), 16383, fraction);
}

/** The 80 bits of x86, padded to 128 with whatever was in memory. */
function getExtended(view: DataView, offset: number, little: boolean): number {
  const bits = bitsOf(view, offset, little);
  const fraction = Number(BigInt.asUintN(63, bits)) / 2 ** 63;
  return assemble(Number((bits >> 79n) & 1n), Number((bits >> 64n) & 0x7fffn), 16383, fraction);
}

/** NumPy gives both long doubles one name. In x86's, bit 63 is set in every number but 0, and an exponent follows. */
function isExtended(view: DataView, length: number, little: boolean): boolean {
  let seen = false;
  for (let k = 0; k < length; k++) {
    const bits = BigInt.asUintN(79, bitsOf(view, 16 * k, little));
    if (bits === 0n) continue;
    const exponent = Number(bits >> 64n);
    if (!((bits >> 63n) & 1n)) return false;
    seen ||= exponent === 0x7fff || Math.abs(exponent - 16383) < 1075;
  }
  return seen;
}

function assemble(sign: number, exponent: number, bias: number, fraction: number): number {
  const finite = exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias);
  const size = exponent <= 2 * bias ? finite : fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
  return sign ? -size : size;
}
