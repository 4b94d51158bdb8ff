import { asObject } from '../core/options.js';
import type { RobustPcaOptions } from '../robust/robust-pca.js';
import { type ImageLike, inspectImages, type SameKind } from './image.js';
import { fitStack, rastersOf, type StackFit } from './stack.js';

export interface RemoveShadowsResult<Image> extends StackFit {
  /** Each photograph without its shadows and highlights. It has every pixel, the missing ones included. */
  images: Image[];
}

/**
 * Removes shadows and highlights from aligned photographs of one object under different lights.
 * By default each comes back evenly lit, at its own brightness: a fit of rank 1. With `method: 'pcp'` each keeps the
 * direction of its light, and loses only cast shadows and highlights.
 *
 * @param images - Of one size: grey matrices, or pixels like `ImageData`. Pixels may be missing.
 * @param options - Those of `robustPca`.
 * @throws If there are fewer than three images, they differ in size, or `robustPca` refuses them or an option.
 * @example
 * const photographs = Array.from({ length: 20 }, (_, k) =>
 *   Array.from({ length: 20 }, (_, i) => Array(10).fill(i === k ? 20 : 200)),
 * );
 * Math.round(removeShadows(photographs).images[0].get(0, 0)); // 200
 */
export function removeShadows<Image extends ImageLike>(
  images: readonly Image[],
  options: RobustPcaOptions = {},
): RemoveShadowsResult<SameKind<Image>> {
  const given = asObject(options, 'removeShadows');
  const sources = inspectImages(images, 'images');
  const automatic = (given.method ?? 'auto') === 'auto' || given.method === 'staged';
  const { shared, ...fit } = fitStack(
    rastersOf(sources, 'images'),
    automatic ? { ...given, rank: given.rank ?? 1 } : given,
  );
  return { images: sources.map((source, k) => source.wrap(shared[k]) as SameKind<Image>), ...fit };
}
