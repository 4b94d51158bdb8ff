// Plain data as bytes that every runtime reads alike, which those of `v8.serialize` are not:
// the length of a JSON text, that text, and then the contents of the typed arrays that it lists.

import { concatenate, decodeUtf8, viewOf } from '../io/bytes.js';

// biome-ignore format: a list
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8ClampedArray, Uint8Array };
type ArrayName = keyof typeof ARRAYS;

/** What JSON has no value for goes behind a tag, and so does an array, to tell it from those. */
type Tagged =
  | ['array' | 'Set' | 'Map', ...unknown[]]
  | ['number' | 'bigint' | 'Date', string]
  | ['undefined']
  | [ArrayName, offset: number, length: number];

export function encode(value: unknown): Uint8Array {
  const contents: Uint8Array[] = [];
  let offset = 0;
  const tag = (part: unknown): unknown => {
    if (part === undefined) return ['undefined'];
    if (typeof part === 'bigint') return ['bigint', String(part)];
    if (Object.is(part, -0)) return ['number', '-0'];
    if (typeof part === 'number' && !Number.isFinite(part)) return ['number', String(part)];
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return ['array', ...Array.from(part, tag)];
    if (part instanceof Date) return ['Date', String(part.getTime())];
    if (part instanceof Map || part instanceof Set) return [part instanceof Map ? 'Map' : 'Set', ...[...part].map(tag)];
    if (!ArrayBuffer.isView(part))
      return Object.fromEntries(Object.entries(part).map(([key, field]) => [key, tag(field)]));
    contents.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    offset += part.byteLength;
    return [(part as Uint8Array)[Symbol.toStringTag], offset - part.byteLength, part.byteLength];
  };
  const text = new TextEncoder().encode(JSON.stringify(tag(value)));
  return concatenate([new Uint8Array(Uint32Array.of(text.length).buffer), text, ...contents]);
}

export function decode<Value>(bytes: Uint8Array): Value {
  const start = 4 + viewOf(bytes).getUint32(0, true);
  const untag = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (!Array.isArray(part))
      return Object.fromEntries(Object.entries(part).map(([key, field]) => [key, untag(field)]));
    const [kind, ...rest] = part as Tagged;
    if (kind === 'undefined') return undefined;
    if (kind === 'number') return Number(rest[0]);
    if (kind === 'bigint') return BigInt(rest[0] as string);
    if (kind === 'Date') return new Date(Number(rest[0]));
    if (kind === 'array') return rest.map(untag);
    if (kind === 'Set') return new Set(rest.map(untag));
    if (kind === 'Map') return new Map(rest.map(untag) as [unknown, unknown][]);
    const [offset, length] = rest as number[];
    // A copy, since an array must be aligned.
    return new ARRAYS[kind](new Uint8Array(bytes.subarray(start + offset, start + offset + length)).buffer);
  };
  return untag(JSON.parse(decodeUtf8(bytes.subarray(4, start)))) as Value;
}
