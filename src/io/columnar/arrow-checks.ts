// Flechette believes every length in a file, so one damaged byte could make it fill the memory. These check them first.

import type { Batch } from '@uwdata/flechette';
import { viewOf } from '../bytes.js';
import { type Limit, requireBytes } from '../limits.js';

/** A table of FlatBuffers, whose fields go by number. Any read outside the file throws. */
class Flat {
  private readonly start: number;

  constructor(
    private readonly view: DataView,
    pointer: number,
  ) {
    this.start = pointer + view.getInt32(pointer, true);
  }

  /** Where a field lies, or 0 if it is left out. */
  place(field: number): number {
    const { view, start } = this;
    const slots = start - view.getInt32(start, true);
    const offset = 4 + 2 * field < view.getInt16(slots, true) ? view.getInt16(slots + 4 + 2 * field, true) : 0;
    return offset && start + offset;
  }

  byte(field: number): number {
    return this.place(field) && this.view.getUint8(this.place(field));
  }

  long(field: number): number {
    return this.place(field) && Number(this.view.getBigInt64(this.place(field), true));
  }

  table(field: number): Flat | undefined {
    return this.place(field) ? new Flat(this.view, this.place(field)) : undefined;
  }

  /** Where each entry of a list lies. */
  list(field: number, stride: number): number[] {
    const pointer = this.place(field);
    if (!pointer) return [];
    const start = pointer + this.view.getInt32(pointer, true);
    const length = this.view.getUint32(start, true);
    if (start + 4 + length * stride > this.view.byteLength) throw new Error('a list runs past its end');
    return Array.from({ length }, (_, k) => start + 4 + k * stride);
  }

  tables(field: number): Flat[] {
    return this.list(field, 4).map((pointer) => new Flat(this.view, pointer));
  }

  /** The first number of each entry of a list. */
  longs(field: number, stride: number): number[] {
    return this.list(field, stride).map((at) => Number(this.view.getBigInt64(at, true)));
  }
}

/** The fields that hold lists or lead to them, from Arrow's Message.fbs, Schema.fbs and File.fbs. */
const FOOTER = { schema: 1, dictionaries: 2, batches: 3, notes: 4 };
const MESSAGE = { kind: 1, header: 2, bodyLength: 3, notes: 4 };
const SCHEMA = { kind: 1, fields: 1, notes: 2 };
const FIELD = { kind: 2, type: 3, children: 5, notes: 6 };
const UNION = { kind: 14, typeIds: 1 };
const DICTIONARY = { kind: 2, batch: 1 };
const BATCH = { nodes: 1, buffers: 2, variadic: 4 };

export function checkMessages(bytes: Uint8Array, format: 'file' | 'stream', limit: Limit): void {
  const view = viewOf(bytes);
  if (format === 'stream') {
    for (let at = 0; view.getInt32(at + 4, true) !== 0; ) at = checkMessage(view, at, limit);
    return;
  }
  const end = bytes.length - 10;
  const footer = new Flat(view, end - view.getInt32(end, true));
  footer.tables(FOOTER.notes);
  checkSchema(footer.table(FOOTER.schema));
  for (const field of [FOOTER.dictionaries, FOOTER.batches])
    for (const at of footer.longs(field, 24)) checkMessage(view, at, limit);
}

/** Gives the end of the message, which is a marker, a length, a header and a body. */
function checkMessage(file: DataView, at: number, limit: Limit): number {
  const length = file.getUint32(at + 4, true);
  if (file.getInt32(at, true) !== -1 || at + 8 + length > file.byteLength) throw new Error('a message is out of place');
  const message = new Flat(new DataView(file.buffer, file.byteOffset + at + 8, length), 0);
  const [kind, header] = [message.byte(MESSAGE.kind), message.table(MESSAGE.header)];
  message.tables(MESSAGE.notes);
  if (kind === SCHEMA.kind) checkSchema(header);
  else {
    const batch = kind === DICTIONARY.kind ? header?.table(DICTIONARY.batch) : header;
    batch?.list(BATCH.buffers, 16);
    for (const count of [...(batch?.longs(BATCH.nodes, 16) ?? []), ...(batch?.longs(BATCH.variadic, 8) ?? [])])
      requireBytes(8 * count, 'A column', limit);
  }
  return at + 8 + length + Math.max(message.long(MESSAGE.bodyLength), 0);
}

function checkSchema(schema: Flat | undefined): void {
  schema?.tables(SCHEMA.notes);
  for (const field of schema?.tables(SCHEMA.fields) ?? []) checkField(field);
}

function checkField(field: Flat): void {
  field.tables(FIELD.notes);
  if (field.byte(FIELD.kind) === UNION.kind) field.table(FIELD.type)?.list(UNION.typeIds, 4);
  for (const child of field.tables(FIELD.children)) checkField(child);
}

/** Each list in a batch must lie within the values of its child. */
export function checkLists({ children = [], offsets, sizes, type, length }: Batch<unknown>): void {
  const room = children[0]?.length;
  const isInside = (count: number | bigint): boolean => count >= 0 && count <= room;
  const counts = children.length === 1 ? [...(offsets ?? []), ...(sizes ?? [])] : [];
  if (children.length === 1 && 'stride' in type) counts.push(type.stride * length);
  if (!counts.every(isInside)) throw new Error('a list runs past its end');
  for (const child of children) checkLists(child);
}
