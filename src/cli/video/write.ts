// Frames one at a time into a folder of PNGs, one array, Y4M (also for "-"), or a single PNG.

import { join } from 'node:path';
import { npyHeader, npyValues } from '../../io/formats/npy.js';
import { y4mFrame, y4mHeader } from '../../io/formats/y4m-pixels.js';
import { extensionOf, isFolderOfFrames } from '../destinations.js';
import { makeFolder } from '../files.js';
import { OutputFile, writeBytes } from '../output-file.js';
import { depthOf, type Picture, toPng } from '../pictures/picture.js';
import { shapeOf } from '../pictures/write.js';
import type { FrameSource } from './read.js';

interface Writing {
  source: FrameSource;
  /** Whether Y4M keeps the colour of its frames. */
  colour: boolean;
  /** If so, the file is replaced only once all has gone well. */
  mayBeInput?: boolean;
}

/** Of the number in a PNG's name: for a clip of known length, and for one that may run for days. */
const DIGITS = { known: 4, unknown: 8 };
/** Enough for any count of frames, so that the header can be rewritten as the array grows. */
const NPY_HEADER_BYTES = 128;

export class FrameWriter {
  private readonly file: OutputFile;
  private readonly ownNames?: string[];
  private count = 0;
  /** For a single PNG: the middle frame, or the last if the length is not known beforehand. */
  private still?: Picture;

  constructor(
    private readonly path: string,
    private readonly writing: Writing,
  ) {
    this.file = new OutputFile(path);
    const names = writing.source.reading.files?.map((name) => name.replace(/\.\w+$/, '.png'));
    if (new Set(names?.map((name) => name.toLowerCase())).size === names?.length) this.ownNames = names;
  }

  /** Without a `total`, the file can be read while it grows, and an interruption leaves what has been written. */
  async write(picture: Picture, total?: number): Promise<void> {
    const { path, file, writing } = this;
    const index = this.count++;
    if (isFolderOfFrames(path)) {
      if (index === 0) await makeFolder(path);
      const digits = total === undefined ? DIGITS.unknown : Math.max(DIGITS.known, String(total).length);
      const name = this.ownNames?.[index] ?? `${String(index + 1).padStart(digits, '0')}.png`;
      return writeBytes(join(path, name), toPng(picture));
    }
    if (extensionOf(path) === 'png') {
      if (total === undefined || index === total >> 1) this.still = picture;
      return;
    }
    if (extensionOf(path) === 'npy') {
      const header = npyHeader([total ?? this.count, ...shapeOf(picture)], NPY_HEADER_BYTES);
      await file.write(npyValues(picture.data, index === 0 ? header : undefined));
      if (total === undefined) await file.rewrite(header);
    } else {
      const colour = writing.colour && depthOf(picture) > 1;
      if (index === 0) await file.write(y4mHeader(picture, colour, writing.source.timing));
      await file.write(y4mFrame(picture, picture.white, colour));
    }
    if (index === 0 && total === undefined && !writing.mayBeInput) await file.reveal();
  }

  async commit(): Promise<void> {
    if (this.still) await this.file.write(toPng(this.still));
    if (!isFolderOfFrames(this.path)) await this.file.commit();
  }

  /** Call it in any case. */
  discard(): Promise<void> {
    return this.file.discard();
  }
}
