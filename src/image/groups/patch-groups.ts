// The step that denoising and inpainting share. Each key patch on a grid is grouped with the patches most like it, the
// group is shrunk towards low rank, and every pixel becomes the mean of its estimates. The keys are taken in tiles, each
// of which sees only a window of the image: time is linear in the pixels, and no list of groups is ever stored.

import { clone } from '../../linalg/dense/copy.js';
import { addScaled, zeros } from '../../linalg/dense/entrywise.js';
import { runTask, type Task } from '../../linalg/tasks.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import { PatchMatcher, type PatchShape } from './matching-kernels.js';
import { GroupShrinker, LANES, subtractTallies } from './shrinking-kernels.js';

/** The keys along each side of a tile. */
const TILE = 12;
/** How far from its key a patch may lie, on each axis. */
const RADIUS = 30;
/** The share of a step by which the grid moves each pass, down and across. These spread the grids evenly in a plane. */
const DRIFT = [0.7549, 0.5698];

export interface GroupPass {
  /** Packed. Patches are compared on the first, and the groups found there serve for all. */
  channels: View[];
  /** For a group of so many patches: its squared cut-off, over the variance of the noise in its key patch. */
  strength(count: number): number;
  /** For each channel, the variance of its noise before any was removed. */
  variances: number[];
  /** For each channel, the square of what has been removed from each pixel. */
  removed?: View[];
  /** If given, a key is used only if this is not 0 throughout its patch. */
  holes?: View;
  /** The side of a patch. */
  side: number;
  /** The patches in a group, if the image has as many. */
  count: number;
  /** The distance between keys. */
  step: number;
  /** Which pass this is. Each has its own grid of keys, and so a sparse grid does nearly as well as a dense one. */
  index: number;
}

/** A tile's extent on one axis: a range of pixels, and the keys' positions from its start. */
interface Reach {
  from: number;
  length: number;
  keys: number[];
}

export interface TiledPass extends Omit<GroupPass, 'strength'> {
  strength: number;
  patch: PatchShape;
  down: Reach[];
  across: Reach[];
}

/** Gives each channel's tallies in one tile's window, or none if the tile has no keys. */
export const patchGroupTask: Task<TiledPass, Float64Array[]> = { name: 'patch groups', run: shrinkTile };

/** Replaces the channels by their estimates. `report` hears how many tiles are done, of a number that every pass shares. */
export function shrinkPatchGroups(pass: GroupPass, report: (done: number, tiles: number) => void): void {
  const { channels, side, step, index } = pass;
  const { rows: height, cols: width } = channels[0];
  // In a small image, a patch shrinks until there are others to compare it with.
  const [rows, cols] = [height, width].map((length) => Math.min(side, Math.ceil(length / 2)));
  const fewest = Math.min(height - rows + 1, RADIUS + 1) * Math.min(width - cols + 1, RADIUS + 1);
  const down = cutAxis(height, rows, step, index * DRIFT[0]);
  const across = cutAxis(width, cols, step, index * DRIFT[1]);
  const count = Math.min(pass.count, fewest);
  const tiled = { ...pass, count, strength: pass.strength(count), patch: { rows, cols }, down, across };
  const tiles = down.length * across.length;

  scoped(() => {
    const tallies = channels.map(() => zeros(height, 2 * width));
    runTask(patchGroupTask, tiled, tiles, (found, tile) => {
      for (const [c, values] of found.entries()) addWindow(tallies[c], values, ...reachOf(tiled, tile));
      report(tile + 1, tiles);
    });
    for (const [c, channel] of channels.entries()) subtractTallies(channel, tallies[c]);
  });
}

/** Keys lie on the grid and at both ends, never more than a patch apart, so that they cover every pixel. */
function cutAxis(length: number, side: number, step: number, drift: number): Reach[] {
  const [last, stride] = [length - side, Math.min(step, side)];
  const keys = [0];
  for (let key = Math.floor(stride * (drift % 1)) || stride; key < last; key += stride) keys.push(key);
  if (last > 0) keys.push(last);

  const tiles = Math.ceil((last + 1) / (stride * TILE));
  return Array.from({ length: tiles }, (_, tile) => {
    const own = keys.slice(Math.floor((tile * keys.length) / tiles), Math.floor(((tile + 1) * keys.length) / tiles));
    const from = Math.max(own[0] - RADIUS, 0);
    const to = Math.min(own[own.length - 1] + RADIUS + side, length);
    return { from, length: to - from, keys: own.map((key) => key - from) };
  });
}

function reachOf({ down, across }: TiledPass, tile: number): [Reach, Reach] {
  return [down[Math.floor(tile / across.length)], across[tile % across.length]];
}

function shrinkTile(pass: TiledPass, tile: number): Float64Array[] {
  const { holes, patch, count } = pass;
  const [down, across] = reachOf(pass, tile);
  const keys = down.keys
    .flatMap((row) => across.keys.map((col) => [row, col]))
    .filter(([row, col]) => !holes || hasHole(holes, down.from + row, across.from + col, patch));
  if (keys.length === 0) return [];

  const windowOf = (x: View): View => clone(x.block(down.from, across.from, down.length, across.length));
  const [channels, removed] = [pass.channels.map(windowOf), pass.removed?.map(windowOf)];
  const tallies = channels.map(() => zeros(down.length, 2 * across.length));
  const matcher = new PatchMatcher(channels[0], patch, RADIUS, count);
  const shrinker = new GroupShrinker(across.length, patch, count);
  const cutoffIn = pass.variances.map((variance, c) => (group: Indices): number => {
    const left = Math.abs(variance - (removed ? shrinker.meanOverKey(removed[c], group) : 0));
    return Math.sqrt(pass.strength * left);
  });
  for (let first = 0; first < keys.length; first += LANES) {
    const lanes = Math.min(LANES, keys.length - first);
    // Lanes past the last key repeat it, and are not tallied.
    for (const [lane, group] of shrinker.groups.entries()) {
      const [row, col] = keys[first + Math.min(lane, lanes - 1)];
      matcher.match(group, row, col);
    }
    for (const [c, channel] of channels.entries()) shrinker.shrink(tallies[c], channel, cutoffIn[c], lanes);
  }
  return tallies.map((tally) => tally.read());
}

function hasHole(holes: View, top: number, left: number, patch: PatchShape): boolean {
  for (let i = 0; i < patch.rows; i++)
    for (let j = 0; j < patch.cols; j++) if (holes.get(top + i, left + j) !== 0) return true;
  return false;
}

function addWindow(tallies: View, values: Float64Array, down: Reach, across: Reach): void {
  const window = tallies.block(down.from, 2 * across.from, down.length, 2 * across.length);
  scoped(() => addScaled(window, 1, allocate(window.rows, window.cols).write(values)));
}
