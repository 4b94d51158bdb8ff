// What is known of some rows before any member is asked. A fit reads its rows once, and hears them many times.

import { bendSlope, bendValue } from '../columns/numbers.js';
import { type Variables, widthOf } from '../columns/schema.js';
import { densityAlone, densityIfWrong, PRIOR, sharesIfWrong } from './densities.js';

export interface Reading {
  /** The rows on each scale, as the kernels take them: the cells, then the variance that rounding adds to each number. */
  plain: Float64Array;
  bent: Float64Array;
  /** For each cell: the prior odds that it is wrong times its density if so; 0 for one that takes no blame. */
  wrong: Float64Array;
  /** For each number: the slope of the bent scale there, and its density if it stands alone. */
  slopes: Float64Array;
  alone: Float64Array;
}

export function readRows(variables: Variables, x: Float64Array): Reading {
  const [d, width] = [variables.numbers.length, widthOf(variables)];
  const size = width + d;
  const [plain, bent] = [0, 1].map(() => new Float64Array((x.length / width) * size));
  const [wrong, slopes, alone] = [0, 1, 2].map(() => new Float64Array(x.length));
  variables.numbers.forEach((number, j) => {
    // Both the cell and those that predict it are rounded.
    const rounding = (number.resolution * number.resolution) / 6;
    for (let at = j, to = j; at < x.length; at += width, to += size) {
      const u = x[at];
      if (Number.isNaN(u)) continue;
      slopes[at] = bendSlope(number, u);
      plain[to] = u;
      bent[to] = bendValue(number, u);
      plain[to + width] = rounding;
      // Far down a logarithm one step spans the whole column, and would excuse any value.
      bent[to + width] = Math.min(rounding * slopes[at] * slopes[at], Math.max(rounding, 1 / 6));
      if (number.part === 'number') wrong[at] = PRIOR * densityIfWrong(number, u, bent[to]);
      if (number.lumps.length > 0) alone[at] = densityAlone(number, u, bent[to]);
    }
  });
  variables.categories.forEach((category, j) => {
    const shares = sharesIfWrong(category);
    for (let at = d + j, to = d + j; at < x.length; at += width, to += size) {
      if (Number.isNaN(x[at])) continue;
      plain[to] = x[at];
      bent[to] = x[at];
      wrong[at] = PRIOR * shares[x[at] - category.firstLevel];
    }
  });
  return { plain, bent, wrong, slopes, alone };
}

/** The rows from `from` up to `to` of a reading of n. */
export function partOf(reading: Reading, n: number, from: number, to: number): Reading {
  const cut = (cells: Float64Array): Float64Array => cells.subarray((cells.length / n) * from, (cells.length / n) * to);
  const { plain, bent, wrong, slopes, alone } = reading;
  return { plain: cut(plain), bent: cut(bent), wrong: cut(wrong), slopes: cut(slopes), alone: cut(alone) };
}
