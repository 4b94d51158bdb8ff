// Flechette's sources, which hold two steps that its entry does not export.
declare module '@uwdata/flechette/src/index.js' {
  export * from '@uwdata/flechette';
}

declare module '@uwdata/flechette/src/decode/decode-ipc.js' {
  export function decodeIPC(bytes: Uint8Array): { dictsBeforeRecord?: number[] };
}

declare module '@uwdata/flechette/src/decode/table-from-ipc.js' {
  import type { ExtractionOptions, Table } from '@uwdata/flechette';

  export function createTable(messages: object, options?: ExtractionOptions): Table;
}
