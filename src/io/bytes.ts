import { describe, LowRankError } from '../core/errors.js';

export type Bytes = ArrayBuffer | SharedArrayBuffer | ArrayBufferView;

/** Bytes that are fetched as they are needed, so that a long file need not be in memory. A `Uint8Array` is one. */
export interface ByteSource {
  readonly length: number;
  subarray(from: number, to: number): Uint8Array;
}

export const allOf = (source: ByteSource): Uint8Array => source.subarray(0, source.length);

const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

/** A plain view of a caller's bytes. Only shared ones are copied, because a browser decodes no text from those. */
export function toBytes(input: unknown, caller: string): Uint8Array {
  if (ArrayBuffer.isView(input)) {
    const view = new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
    return kindOf(input.buffer) === 'SharedArrayBuffer' ? view.slice() : view;
  }
  if (/^(Shared)?ArrayBuffer$/.test(kindOf(input))) return toBytes(new Uint8Array(input as ArrayBuffer), caller);
  throw new LowRankError(
    'INVALID_FILE',
    `${caller} takes the contents of a file, not ${describe(input)}. Pass readFileSync(path) or await blob.arrayBuffer().`,
  );
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** Whether `bytes` holds `signature` at `offset`. Each character of the signature stands for one byte. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return [...signature].every((character, k) => bytes[offset + k] === character.charCodeAt(0));
}

export const decodeUtf8 = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** UTF-8, in pieces, because the whole may be longer than a string can be. */
export function encodeLines(lines: Iterable<string>): Uint8Array {
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let text = '';
  for (const line of lines) {
    text += line;
    if (text.length < 1 << 16) continue;
    pieces.push(encoder.encode(text));
    text = '';
  }
  return concatenate([...pieces, encoder.encode(text)]);
}
