import { describe, LowRankError } from '../../core/errors.js';
import { type ByteSource, hasSignature } from '../bytes.js';
import { invalidFile } from '../failure.js';
import type { Reading } from '../types.js';

/** Small enough that the strings cut from a piece die young. */
const PIECE_BYTES = 1 << 16;

const MARKS = { 'utf-8': '\xef\xbb\xbf', 'utf-16le': '\xff\xfe', 'utf-16be': '\xfe\xff' };

/** The bytes of a text file and their encoding. A large file is decoded piece by piece, never whole. */
export class TextFile {
  readonly bytes: ByteSource;
  readonly encoding: string;
  /** Where the text starts, after any byte-order mark. */
  readonly start: number;
  /** Whether the encoding is a code page that nothing declared. */
  readonly isGuess: boolean;
  private legacyCodes: Map<string, number[]> | undefined;

  constructor(bytes: ByteSource, reading: Reading) {
    const head = bytes.subarray(0, 4);
    if (hasSignature(head, '\xff\xfe\0\0') || hasSignature(head, '\0\0\xfe\xff')) {
      throw invalidFile('The file is in UTF-32. Save it as UTF-8.');
    }
    const marked = Object.entries(MARKS).find(([, mark]) => hasSignature(head, mark));
    this.bytes = bytes;
    this.start = marked?.[1].length ?? 0;
    this.encoding = marked?.[0] ?? (reading.encoding ? canonical(reading.encoding) : guessEncoding(bytes, reading));
    this.isGuess = !reading.encoding && !this.encoding.startsWith('utf');
  }

  pieces(): Iterable<string> {
    return decodePieces(this.bytes, this.encoding, this.start);
  }

  /** The first piece, which is enough to tell a format by. */
  opening(): string {
    return this.decode(this.start, this.start + PIECE_BYTES);
  }

  decode(from: number = this.start, to: number = this.bytes.length): string {
    return [...decodePieces(this.bytes.subarray(from, to), this.encoding)].join('');
  }

  /** Encodes text whose characters come from this file or from ASCII. */
  encode(text: string): Uint8Array {
    if (this.encoding === 'utf-8') return new TextEncoder().encode(text);
    if (this.encoding.startsWith('utf-16')) {
      const view = new DataView(new ArrayBuffer(2 * text.length));
      for (let k = 0; k < text.length; k++) view.setUint16(2 * k, text.charCodeAt(k), this.encoding === 'utf-16le');
      return new Uint8Array(view.buffer);
    }
    return Uint8Array.from([...text].flatMap((character) => this.legacyCode(character)));
  }

  /** `TextEncoder` knows UTF-8 alone, so a code page is inverted by decoding all its codes of one and two bytes. */
  private legacyCode(character: string): number[] {
    if (character < '\x80') return [character.charCodeAt(0)];
    if (!this.legacyCodes) {
      this.legacyCodes = new Map();
      for (let code = 0xffff; code >= 0x80; code = code === 0x8000 ? 0xff : code - 1) {
        const bytes = code > 0xff ? [code >> 8, code & 0xff] : [code];
        this.legacyCodes.set([...decodePieces(Uint8Array.from(bytes), this.encoding)].join(''), bytes);
      }
    }
    const code = this.legacyCodes.get(character);
    if (!code)
      throw invalidFile(`${describe(character)} cannot be written in ${this.encoding}. Save the file as UTF-8.`);
    return code;
  }
}

function* decodePieces(bytes: ByteSource, encoding: string, from = 0): Generator<string> {
  // Always as a stream: otherwise some releases of Node take Windows-1252 for Latin-1, and lose the euro sign.
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  for (let at = from; at < bytes.length; at += PIECE_BYTES) {
    yield decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream: true });
  }
  yield decoder.decode();
}

export function canonical(label: string): string {
  const windowsNames: Record<string, string> = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' };
  try {
    return new TextDecoder(windowsNames[label.toLowerCase()] ?? label).encoding;
  } catch (cause) {
    throw new LowRankError(
      'INVALID_OPTION',
      `There is no encoding ${describe(label)}. Set the encoding option to a name such as utf-8, windows-1251 or shift_jis.`,
      { cause },
    );
  }
}

function guessEncoding(bytes: ByteSource, { notes }: Reading): string {
  // In UTF-16, digits and separators have a zero in every other byte.
  const opening = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((side) => opening.filter((byte, k) => byte === 0 && k % 2 === side).length);
  if (odd > opening.length / 4 && even < odd / 8) return 'utf-16le';
  if (even > opening.length / 4 && odd < even / 8) return 'utf-16be';

  let [valid, invalid] = [0, 0];
  for (const piece of decodePieces(bytes, 'utf-8')) {
    for (const [character] of piece.matchAll(/\P{ASCII}/gu)) character === '\ufffd' ? invalid++ : valid++;
    if (invalid > 1000 + valid) break;
  }
  if (invalid === 0) return 'utf-8';
  const encoding = valid > invalid ? 'utf-8' : 'windows-1252';
  notes.push(`The file is not valid UTF-8, and was read as ${encoding}. If names look wrong, set the encoding option.`);
  return encoding;
}
