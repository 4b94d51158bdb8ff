// Formats, told from the first bytes of a file. Those that cannot be read are refused by name.

import { describeList } from '../core/errors.js';
import type { Archive } from './binary/zip.js';
import { hasSignature } from './bytes.js';
import { ARROW_SIGNATURES } from './columnar/arrow.js';
import { invalidFile } from './failure.js';
import { NPY_SIGNATURE } from './formats/npy.js';
import { WORKBOOK_PATH } from './formats/xlsx-workbook.js';
import { Y4M_SIGNATURE } from './formats/y4m.js';

export const IMAGE_SIGNATURES = { png: '\x89PNG\r\n\x1a\n', jpeg: '\xff\xd8\xff' };

const VIDEO = 'a compressed video. Convert it with ffmpeg -i FILE -pix_fmt gray frames.y4m';
const UNREADABLE: [signature: string, what: string, offset?: number][] = [
  ['\xd0\xcf\x11\xe0', 'an .xls workbook, or one with a password. Save it as .xlsx without one, or as CSV'],
  ['\x89HDF', 'HDF5. Save the array as .npy'],
  ['FEA1\0', 'Feather of version 1. Save it as version 2, which is the default'],
  ['SQLite format 3\0', 'an SQLite database. Export the table as CSV'],
  ['%PDF-', 'a PDF. Save the table as CSV'],
  ['\x1aE\xdf\xa3', VIDEO],
  ['ftyp', VIDEO, 4],
  ['AVI LIST', VIDEO, 8],
  [IMAGE_SIGNATURES.png, 'a PNG image, not a table'],
  [IMAGE_SIGNATURES.jpeg, 'a JPEG image, not a table'],
];

/** A bracket that opens a JSON value, after any comments, and not a heading such as "[Data]" or "[mg],[kg]". */
const JSON_OPENING =
  /^(?:\s|\/\/.*[\r\n]|```.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\{\s*["}/]|\[\s*(?:[[\]{"/]|-?\d|null|true|false|NaN|-?Infinity))/;

export function binaryFormat(bytes: Uint8Array): 'npy' | 'mat' | 'y4m' | 'zip' | 'parquet' | 'arrow' | undefined {
  if (hasSignature(bytes, 'PAR1\x15')) return 'parquet';
  if (Object.values(ARROW_SIGNATURES).some((signature) => hasSignature(bytes, signature))) return 'arrow';
  if (hasSignature(bytes, NPY_SIGNATURE)) return 'npy';
  if (hasSignature(bytes, Y4M_SIGNATURE)) return 'y4m';
  if (hasSignature(bytes, 'PK\x03\x04') || hasSignature(bytes, 'PK\x05\x06')) return 'zip';
  if (['\0\x01IM', '\x01\0MI', '\0\x02IM', '\x02\0MI'].some((version) => hasSignature(bytes, version, 124)))
    return 'mat';
  const unreadable = UNREADABLE.find(([signature, , offset]) => hasSignature(bytes, signature, offset));
  if (unreadable) throw invalidFile(`The file is ${unreadable[1]}.`);
  return undefined;
}

export function archiveFormat({ sizes }: Archive): 'xlsx' | 'npz' {
  if (sizes.has(WORKBOOK_PATH)) return 'xlsx';
  const paths = [...sizes.keys()];
  if (paths.some((path) => path.endsWith('.npy'))) return 'npz';
  if (sizes.has('content.xml') || sizes.has('xl/workbook.bin')) {
    throw invalidFile('The file is an .ods or .xlsb workbook. Save it as .xlsx or CSV.');
  }
  throw invalidFile(`The file is a zip archive (${describeList(paths, 3) || 'empty'}). Unpack it first.`);
}

export function textFormat(opening: string): 'json' | 'mtx' | 'csv' {
  const sample = opening.slice(0, 4096);
  const controls = sample.match(/[^\P{Cc}\t\n\r]/gu)?.length ?? 0;
  if (controls > sample.length / 16 + 8) {
    throw invalidFile('The file is binary, in no format that can be read. Save it as CSV, .xlsx, .npy or a -v7 .mat.');
  }
  if (/^\s*%%?MatrixMarket/i.test(sample)) return 'mtx';
  if (/^\s*<(!doctype|\?xml|html|table)\b/i.test(sample)) {
    throw invalidFile('The file is HTML or XML, not a table. Save the table as CSV or .xlsx.');
  }
  return JSON_OPENING.test(sample) ? 'json' : 'csv';
}
