// Frames one at a time: from a folder of pictures, from Y4M as it arrives, or from an array.

import { join } from 'node:path';
import { LowRankError } from '../../core/errors.js';
import { concatenate, hasSignature } from '../../io/bytes.js';
import { Y4M_SIGNATURE, Y4mReader } from '../../io/formats/y4m.js';
import { framesOfArray } from '../../jobs/picture-array.js';
import { greyIfPossible } from '../../jobs/picture-file.js';
import { type Y4mOptions, y4mFrames } from '../../jobs/y4m-frames.js';
import { explained, MOST_HELD_BYTES, nameOf, readBytes, readPipe, requireInput, statOf } from '../files.js';
import { naming } from '../input.js';
import type { Picture } from '../pictures/picture.js';
import { readPicture } from '../pictures/read.js';
import { ProgressBar } from '../progress.js';
import { printNote } from '../terminal.js';

interface Reading extends Y4mOptions {
  /** The pictures of a folder. */
  files?: readonly string[];
  variable?: string;
}

export class FrameSource implements AsyncIterable<Picture> {
  private readonly reader = new Y4mReader();

  constructor(
    private readonly path: string,
    readonly reading: Reading,
  ) {}

  /** The frame rate and the like, if the input has said them. */
  get timing(): readonly string[] | undefined {
    return this.reader.video?.timing;
  }

  [Symbol.asyncIterator](): AsyncIterator<Picture> {
    return this.reading.files ? this.ofFolder(this.reading.files) : this.ofFile();
  }

  private async *ofFolder(names: readonly string[]): AsyncGenerator<Picture> {
    const bar = new ProgressBar();
    let firstSize: string | undefined;
    try {
      for (const [index, name] of names.entries()) {
        const [frame] = greyIfPossible([await readPicture(join(this.path, name))]);
        const size = `${frame.width} × ${frame.height} pixels`;
        firstSize ??= size;
        if (size !== firstSize) {
          const message = `${this.path}: ${name} is ${size}, but ${names[0]} is ${firstSize}. The frames must be of one size.`;
          throw new LowRankError('INVALID_SHAPE', message);
        }
        bar.show({ stage: 'reading', completed: index + 1, total: names.length });
        yield frame;
      }
    } finally {
      bar.clear();
    }
  }

  private async *ofFile(): AsyncGenerator<Picture> {
    const { path, reading } = this;
    requireInput(path);
    const pipe = readPipe(path, {}, Number.POSITIVE_INFINITY);
    const next = async (): Promise<Uint8Array | undefined> =>
      (await explained(`read ${nameOf(path)}`, () => pipe.next())).value;
    try {
      const head: Uint8Array[] = [];
      const readUpTo = async (size: number): Promise<Uint8Array> => {
        for (let held = head.reduce((sum, { length }) => sum + length, 0); held < size; ) {
          const chunk = await next();
          if (!chunk) break;
          head.push(chunk);
          held += chunk.length;
        }
        return concatenate(head);
      };
      const start = await readUpTo(Y4M_SIGNATURE.length);
      if (hasSignature(start, Y4M_SIGNATURE)) return yield* this.ofY4m(start, next);
      const bytes = path !== '-' && statOf(path)?.isFile() ? await readBytes(path) : await readUpTo(MOST_HELD_BYTES);
      if (bytes.length >= MOST_HELD_BYTES)
        throw new LowRankError(
          'TOO_LARGE',
          `${nameOf(path)} is longer than 2 GiB. Pipe Y4M, which may have any length.`,
        );
      yield* framesOfArray({ name: nameOf(path), bytes }, { variable: reading.variable, onNote: printNote });
    } finally {
      await pipe.return(undefined);
    }
  }

  private async *ofY4m(start: Uint8Array, next: () => Promise<Uint8Array | undefined>): AsyncGenerator<Picture> {
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (let chunk: Uint8Array | undefined = start; chunk; chunk = await next()) yield chunk;
    }
    const onNote = (note: string): void => printNote(`${nameOf(this.path)}: ${note}`);
    try {
      yield* y4mFrames(chunks(), { ...this.reading, onNote }, this.reader);
    } catch (error) {
      naming(this.path, () => {
        throw error;
      });
    }
  }
}
