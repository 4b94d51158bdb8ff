// All that is used of the libraries for Parquet and Arrow. They are over a hundred files, and loading those would
// triple the command's start-up, so the build folds this module and what it needs of them into one.

export { decodeIPC } from '@uwdata/flechette/src/decode/decode-ipc.js';
export { createTable } from '@uwdata/flechette/src/decode/table-from-ipc.js';
export {
  batchType,
  Column,
  CompressionType,
  columnFromArray,
  field,
  float64,
  int64,
  setCompressionCodec,
  Table,
  Type,
  tableFromColumns,
  tableFromIPC,
  tableToIPC,
  utf8,
} from '@uwdata/flechette/src/index.js';
export { decompress as unzstd } from 'fzstd';
// hyparquet's own readers are asynchronous, for files on a network. These parts of them are not.
export { assembleNested } from 'hyparquet/src/assemble.js';
export { parquetHeader, readColumn } from 'hyparquet/src/column.js';
export { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
export { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
export { getTreePath } from 'hyparquet/src/schema.js';
export { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
export { ParquetWriter } from 'hyparquet-writer/src/parquet-writer.js';
