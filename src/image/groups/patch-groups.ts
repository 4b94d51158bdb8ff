// The step that denoising and inpainting share. Each key patch on a grid is grouped with the patches most like it, the
// group is shrunk towards low rank, and every pixel becomes the mean of its estimates. The keys are taken in tiles, each
// of which sees only a window of the image: time is linear in the pixels, and no list of groups is ever stored.

import { zeros } from '../../linalg/dense/entrywise.js';
import { runTask, type Task } from '../../linalg/tasks.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { PatchMatcher, type PatchShape } from './matching-kernels.js';
import { GroupShrinker, LANES } from './shrinking-kernels.js';
import {
  addTally,
  blankWindow,
  meanOverPatch,
  spreadOverPatches,
  subtractTallies,
  type Tally,
  tallyOf,
  windowOf,
} from './window-kernels.js';

/** The keys along each side of a tile. */
const TILE = 16;
/** The share of a step by which the grid moves each pass, down and across. These spread the grids evenly in a plane. */
const DRIFT = [0.7549, 0.5698];
/** How much less a patch's edge counts, and a group for each unit of its rank. Fitted on Set12. */
const [TAPER, RANK_DOUBT] = [0.4, 0.05];

export interface GroupPass {
  /** Packed. Patches are compared on the first, and the groups found there serve for all. */
  channels: View[];
  /** For a group of so many patches: its squared cut-off, over the variance of the noise in its key patch. */
  strength(count: number): number;
  /** For each channel, the variance of the noise that is left: everywhere, or at each pixel, where a patch's mean counts. */
  variances: (number | View)[];
  /** If given, a key is used only if this is not 0 throughout its patch. */
  holes?: View;
  /** The side of a patch. */
  side: number;
  /** The patches in a group, if the image has as many. */
  count: number;
  /** The distance between keys. */
  step: number;
  /** How far from its key a patch may lie, on each axis. */
  radius: number;
  /** Which pass this is. Each has its own grid of keys, and so a sparse grid does nearly as well as a dense one. */
  index: number;
}

/** A tile's extent on one axis: a range of pixels, and the keys' positions from its start. */
interface Reach {
  from: number;
  length: number;
  keys: number[];
}

interface Key {
  row: number;
  col: number;
}

interface TiledPass extends Omit<GroupPass, 'strength'> {
  strength: number;
  patch: PatchShape;
  down: Reach[];
  across: Reach[];
}

/** Gives the votes in one tile's window and what was removed from each channel, or nothing if the tile has no keys. */
export const patchGroupTask: Task<TiledPass, Tally[]> = { name: 'patch groups', run: shrinkTile };

/** Replaces the channels by their estimates. `report` hears what share is done. */
export function shrinkPatchGroups(pass: GroupPass, report: (share: number) => void): void {
  const { channels, side, step, radius, index } = pass;
  const { rows: height, cols: width } = channels[0];
  // In a small image, a patch shrinks until there are others to compare it with.
  const [rows, cols] = [height, width].map((length) => Math.min(side, Math.ceil(length / 2)));
  const fewest = Math.min(height - rows + 1, radius + 1) * Math.min(width - cols + 1, radius + 1);
  const down = cutAxis(height, rows, step, radius, index * DRIFT[0]);
  const across = cutAxis(width, cols, step, radius, index * DRIFT[1]);
  const count = Math.min(pass.count, fewest);
  const tiled = { ...pass, count, strength: pass.strength(count), patch: { rows, cols }, down, across };
  const tiles = down.length * across.length;

  scoped(() => {
    const totals = Array.from({ length: 1 + channels.length }, () => zeros(height, width));
    runTask(patchGroupTask, tiled, tiles, (found, tile) => {
      for (const [k, tally] of found.entries()) addTally(blockOf(totals[k], tiled, tile), tally);
      report((tile + 1) / tiles);
    });
    const [votes, ...sums] = totals;
    for (const [c, channel] of channels.entries()) subtractTallies(channel, sums[c], votes);
  });
}

/** Keys lie on the grid and at both ends, never more than a patch apart, so that they cover every pixel. */
function cutAxis(length: number, side: number, step: number, radius: number, drift: number): Reach[] {
  const [last, stride] = [length - side, Math.min(step, side)];
  const keys = [0];
  for (let key = Math.floor(stride * (drift % 1)) || stride; key < last; key += stride) keys.push(key);
  if (last > 0) keys.push(last);

  const tiles = Math.ceil((last + 1) / (stride * TILE));
  return Array.from({ length: tiles }, (_, tile) => {
    const own = keys.slice(Math.floor((tile * keys.length) / tiles), Math.floor(((tile + 1) * keys.length) / tiles));
    const from = Math.max(own[0] - radius, 0);
    const to = Math.min(own[own.length - 1] + radius + side, length);
    return { from, length: to - from, keys: own.map((key) => key - from) };
  });
}

function reachOf({ down, across }: TiledPass, tile: number): [Reach, Reach] {
  return [down[Math.floor(tile / across.length)], across[tile % across.length]];
}

function blockOf(x: View, pass: TiledPass, tile: number): View {
  const [down, across] = reachOf(pass, tile);
  return x.block(down.from, across.from, down.length, across.length);
}

function shrinkTile(pass: TiledPass, tile: number): Tally[] {
  const { patch, count, radius, strength } = pass;
  const [down, across] = reachOf(pass, tile);
  const meanAt = (x: number | View, { row, col }: Key): number =>
    typeof x === 'number' ? x : meanOverPatch(x, down.from + row, across.from + col, patch);
  const keys: Key[] = [];
  for (const row of down.keys)
    for (const col of across.keys) if (!pass.holes || meanAt(pass.holes, { row, col }) > 0) keys.push({ row, col });
  if (keys.length === 0) return [];

  const windows = pass.channels.map((channel) => windowOf(blockOf(channel, pass, tile)));
  const [votes, ...sums] = [0, ...windows].map(() => blankWindow(down.length, across.length));
  const matcher = new PatchMatcher(windows[0].pixels, patch, radius);
  const shrinker = new GroupShrinker(across.length, patch, count, taper);
  for (let first = 0; first < keys.length; first += LANES) {
    // Lanes past the last key repeat it, and have no weight.
    const batch = shrinker.groups.map((_, lane) => keys[Math.min(first + lane, keys.length - 1)]);
    for (let lane = 0; lane < LANES; lane++) matcher.match(shrinker.groups[lane], batch[lane].row, batch[lane].col);
    const weights: number[] = [];
    for (let c = 0; c < windows.length; c++) {
      const { pixels, unit } = windows[c];
      const cutoffs = batch.map((key) => Math.sqrt(strength * Math.abs(meanAt(pass.variances[c], key))) / unit);
      const ranks = shrinker.shrink(pixels, cutoffs);
      for (let lane = 0; lane < LANES; lane++)
        weights[lane] ??= first + lane < keys.length ? weightOf(ranks.at(lane), count) : 0;
      shrinker.tally(sums[c], weights);
    }
    shrinker.vote(votes, weights);
  }
  return [tallyOf(spreadOverPatches(votes, patch, taper), 1), ...sums.map((sum, c) => tallyOf(sum, windows[c].unit))];
}

/** An estimate is surest in the middle of its patch. */
function taper(place: number): number {
  return 1 - TAPER * (2 * place - 1) * (2 * place - 1);
}

/** Each singular vector that a group keeps brings some noise with it. */
function weightOf(rank: number, count: number): number {
  return 1 / (1 + RANK_DOUBT * (rank < 0 ? count : rank));
}
