// denoise: the caller measures the noise and cuts the picture into tiles, and each job denoises one.

import { type DenoiseOptions, planDenoising } from '../../image/denoise.js';
import { denoiseTile } from '../../image/denoising/tile.js';
import type { ImageLike, SameKind } from '../../image/image.js';
import type { Raster } from '../../image/raster.js';
import type { Task } from '../../linalg/tasks.js';
import { decode } from '../encoding.js';
import type { RunStep } from '../flows.js';
import type { Shard } from '../protocol.js';

export const tileTask: Task<Shard<null>, Raster> = {
  name: 'denoise',
  run: ({ bytes }) => denoiseTile(decode(bytes)),
};

export async function denoiseInTiles<Image extends ImageLike>(
  runStep: RunStep,
  image: Image,
  options: DenoiseOptions,
): Promise<SameKind<Image>> {
  const { tiles, cut, merge, finish } = planDenoising(image, options);
  // A tile is cut only as it is stored, so that they are never all held at once.
  const shards = Array.from({ length: tiles }, (_, index) => ({
    get contents() {
      return cut(index);
    },
  }));
  if (tiles > 0) await runStep(tileTask, shards, null, merge);
  return finish();
}
