// Where the work is: boxes that hug the holes, so that time follows the holes and not the picture.

import { type Box, boxOf, widened } from '../raster.js';

/** Holes are counted in cells of this side. */
const CELL = 16;
/** Around a hole, room for the patches that touch it and for their matches. */
const MARGIN = 40;
/** A box is cut in two while it is longer than the first of these, or than the second if holes are in under half its cells. */
const [LONGEST, LONGEST_SPARSE] = [768, 192];

export interface Region {
  /** Its holes are the ones that this region fills. */
  core: Box;
  /** What it sees. */
  window: Box;
  /** The cells of the window that have holes, as a measure of its work. */
  cells: number;
}

interface Grid {
  width: number;
  height: number;
  /** 0 for a cell without holes, 1 for one with some, and one more for each step that a full cell lies from those. */
  depths: Int32Array;
}

/** @param holes - For each pixel, whether it is to be filled. */
export function regionsOf(holes: Uint8Array, size: { width: number; height: number }): Region[] {
  const grid = gridOf(holes, size);
  const inPixels = ({ top, left, height, width }: Box): Box => ({
    top: CELL * top,
    left: CELL * left,
    height: CELL * height,
    width: CELL * width,
  });
  const cover = (box: Box): Region[] => {
    const { tight, cells, deepest } = survey(grid, box);
    if (cells === 0) return [];
    // The fill of a wide hole depends on its rim up to about twice its width away.
    const reach = 4 * (deepest - 1);
    const longest = Math.max(2 * cells < tight.width * tight.height ? LONGEST_SPARSE : LONGEST, 4 * CELL * reach);
    if (CELL * Math.max(tight.width, tight.height) > longest) return halvesOf(tight).flatMap(cover);
    const seen = survey(grid, widened(tight, reach, grid));
    return [
      {
        core: widened(inPixels(tight), 0, size),
        window: widened(inPixels(seen.tight), MARGIN, size),
        cells: seen.cells,
      },
    ];
  };
  return cover(boxOf(grid));
}

function halvesOf(box: Box): Box[] {
  const [start, length] = box.width > box.height ? (['left', 'width'] as const) : (['top', 'height'] as const);
  const half = box[length] >> 1;
  return [
    { ...box, [length]: half },
    { ...box, [start]: box[start] + half, [length]: box[length] - half },
  ];
}

/** Of the cells with holes in a box: the least box around them, their number, and the greatest depth. */
function survey({ depths, width }: Grid, box: Box): { tight: Box; cells: number; deepest: number } {
  let [top, left, bottom, right] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 0, 0];
  let [cells, deepest] = [0, 0];
  for (let i = box.top; i < box.top + box.height; i++) {
    for (let j = box.left; j < box.left + box.width; j++) {
      if (depths[i * width + j] === 0) continue;
      [top, left, bottom, right] = [Math.min(top, i), Math.min(left, j), i + 1, Math.max(right, j + 1)];
      deepest = Math.max(deepest, depths[i * width + j]);
      cells++;
    }
  }
  return { tight: { top, left, height: bottom - top, width: right - left }, cells, deepest };
}

function gridOf(holes: Uint8Array, size: { width: number; height: number }): Grid {
  const [width, height] = [Math.ceil(size.width / CELL), Math.ceil(size.height / CELL)];
  const counts = new Int32Array(width * height);
  for (let p = holes.indexOf(1); p >= 0; p = holes[p + 1] ? p + 1 : holes.indexOf(1, p + 1))
    counts[Math.floor(p / size.width / CELL) * width + Math.floor((p % size.width) / CELL)]++;
  const areaOf = (k: number): number =>
    Math.min(CELL, size.width - CELL * (k % width)) * Math.min(CELL, size.height - CELL * Math.floor(k / width));
  const depths = counts.map((count, k) => (count === 0 ? 0 : count < areaOf(k) ? 1 : width + height));
  // Distances along the axes, in one sweep from each of two opposite corners.
  for (const step of [1, -1]) {
    for (let k = step > 0 ? 0 : depths.length - 1; k >= 0 && k < depths.length; k += step) {
      if (depths[k] < 2) continue;
      const beside = Math.floor((k - step) / width) === Math.floor(k / width) ? depths[k - step] : depths[k];
      depths[k] = Math.min(depths[k], 1 + Math.max(1, Math.min(beside, depths[k - step * width] ?? beside)));
    }
  }
  return { width, height, depths };
}
