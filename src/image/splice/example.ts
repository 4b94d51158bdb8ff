// The splice detector's inputs: photographs, and masks over them.

import { describe, LowRankError } from '../../core/errors.js';
import { copy } from '../../linalg/dense/copy.js';
import { load, normalize } from '../../linalg/dense/transfer.js';
import { allocate, requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { describeImage, type ImageLike, type ImageSource, inspectImage } from '../image.js';
import { type Mask, marksOf } from '../mask.js';
import { edgeMask } from './edges.js';

export interface SpliceExample {
  image: ImageLike;
  /** Marks the pixels that were pasted in. */
  mask: Mask;
  /** Marks the image's edges. Default: the 15% of pixels with the steepest colour gradient. */
  edges?: Mask;
}

export interface Photograph {
  source: ImageSource;
  /** Each channel, divided by `unit`. */
  planes: View[];
  /** The same entries: height × (width · channels), with each pixel's channels side by side. */
  pixels: View;
  unit: number;
  /** height × width: 1 on an edge, and 0 elsewhere. */
  edges: View;
}

/** The copies of one channel that are held at once, beside two of the whole image. */
const WORKING_PLANES = 8;
const WHOLE_PIXELS = 'Fill the missing pixels first, with inpaint.';

/** Loads each example in a scope of its own, so that a generator need hold only one. Returns how many there were. */
export function forEachExample(
  examples: Iterable<SpliceExample>,
  visit: (photograph: Photograph, mask: View, index: number) => void,
): number {
  if (typeof examples !== 'object' || typeof examples?.[Symbol.iterator] !== 'function') {
    throw new LowRankError('INVALID_SHAPE', `examples is ${describe(examples)}. Pass an array of { image, mask }.`);
  }
  let count = 0;
  for (const example of examples) {
    const name = `examples[${count}]`;
    scoped(() => {
      const photograph = loadPhotograph(example?.image, example?.edges, `${name}.`);
      visit(photograph, loadMask(example.mask, `${name}.mask`, photograph.source), count);
    });
    count++;
  }
  if (count === 0) throw new LowRankError('INVALID_SHAPE', 'examples is empty. Pass at least one { image, mask }.');
  return count;
}

/** `prefix` goes before the names "image" and "edges" in messages. */
export function loadPhotograph(image: unknown, edges: unknown, prefix = ''): Photograph {
  const source = inspectImage(image, `${prefix}image`);
  const { height, width, channels } = source;
  requireRoom((2 * channels.length + WORKING_PLANES) * height * width);
  const stack = allocate(channels.length, height * width);
  const planes = channels.map((channel, c) =>
    scoped(() => copy(stack.row(c).reshape(height, width), load(channel, WHOLE_PIXELS))),
  );
  const unit = normalize(stack);
  const pixels = copy(allocate(height * width, channels.length), stack.T).reshape(height, width * channels.length);
  return {
    source,
    planes,
    pixels,
    unit,
    edges: edges === undefined ? edgeMask(planes) : loadMask(edges, `${prefix}edges`, source),
  };
}

/** Refuses a grey image where colour is expected, and the reverse. `owner` says who expects it. */
export function requireChannels({ source }: Photograph, channels: number, owner: string): void {
  if (source.channels.length === channels) return;
  const wanted = channels === 1 ? 'grey' : 'colour';
  throw new LowRankError(
    'INVALID_SHAPE',
    `${source.name} is ${describeImage(source)}, but ${owner} is for ${wanted} images.`,
  );
}

/** A new plane with 1 at the marked pixels, and 0 elsewhere. */
function loadMask(mask: unknown, name: string, image: ImageSource): View {
  try {
    return allocate(image.height, image.width).write(marksOf(mask as Mask, image));
  } catch (cause) {
    if (!(cause instanceof LowRankError)) throw cause;
    throw new LowRankError(cause.code, `In ${name}: ${cause.message}`, { cause });
  }
}
