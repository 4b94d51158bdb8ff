// The compressions inside Parquet and Arrow. Both formats declare each unpacked size.

import { gunzipSync } from 'fflate';
import { type Limit, requireBytes } from '../limits.js';
import { unzstd } from './libraries.js';
import { unpackBlock, unpackFrame } from './lz4.js';

type Unpack = (packed: Uint8Array, size: number) => Uint8Array;

export function unpackers(limit: Limit): Record<'zstd' | 'gzip' | 'lz4Block' | 'lz4Frame', Unpack> {
  let total = 0;
  const bounded =
    (unpack: (packed: Uint8Array, into: Uint8Array) => number): Unpack =>
    (packed, size) => {
      total += size;
      requireBytes(total, 'Unpacking the file', limit);
      const into = new Uint8Array(size);
      if (size > 0 && unpack(packed, into) !== size) throw new Error('a part is not of the size that it declares');
      return into;
    };
  return {
    zstd: bounded((packed, into) => unzstd(packed, into).length),
    gzip: bounded((packed, out) => gunzipSync(packed, { out }).length),
    lz4Block: bounded(unpackBlock),
    lz4Frame: bounded(unpackFrame),
  };
}
