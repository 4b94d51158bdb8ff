import { fstatSync, writeFileSync } from 'node:fs';
import { failedTo } from './files.js';

/** Writes all of `data` to standard output or standard error, or throws. False means that the reader is behind. */
export function writeTo(stream: NodeJS.WriteStream & { fd?: number }, data: string | Uint8Array): boolean {
  // To a file, Node's stream makes one call, and drops without a word what a full disk or a quota did not take.
  if (stream.fd === undefined || !fstatSync(stream.fd).isFile()) return stream.write(data);
  try {
    writeFileSync(stream.fd, data);
    return true;
  } catch (cause) {
    throw failedTo(`write standard ${stream.fd === 2 ? 'error' : 'output'}`, cause);
  }
}
