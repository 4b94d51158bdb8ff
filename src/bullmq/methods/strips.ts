// A pass of the denoiser, cut into shards: each is one row of its tiles, with the pixels that those tiles can see.

import { deserialize } from 'node:v8';
import type { Matrix } from '../../core/matrix.js';
import { patchGroupTask, type TiledPass } from '../../image/groups/patch-groups.js';
import { fromMatrix, toMatrix } from '../../linalg/dense/transfer.js';
import { runTask } from '../../linalg/tasks.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { ShardTask } from '../protocol.js';

export interface Strip extends Omit<TiledPass, 'channels' | 'removed' | 'holes'> {
  channels: Matrix[];
  removed?: Matrix[];
}

/** What `patchGroupTask` gives for each tile of a strip. */
export type StripTallies = Float64Array[][];

export function cutStrips(pass: TiledPass): Strip[] {
  return pass.down.map((reach) => {
    const cut = (x: View): Matrix => toMatrix(x.rowRange(reach.from, reach.from + reach.length));
    const [channels, removed] = [pass.channels.map(cut), pass.removed?.map(cut)];
    return { ...pass, channels, removed, down: [{ ...reach, from: 0 }] };
  });
}

export const stripTilesTask: ShardTask<null, StripTallies> = {
  name: 'denoise',
  run: ({ bytes }) =>
    scoped(() => {
      const strip: Strip = deserialize(bytes);
      const [channels, removed] = [strip.channels.map(fromMatrix), strip.removed?.map(fromMatrix)];
      const tallies: StripTallies = [];
      runTask(patchGroupTask, { ...strip, channels, removed }, strip.across.length, (tile) => tallies.push(tile));
      return tallies;
    }),
};
