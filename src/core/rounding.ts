// A constant that was computed, as x · 0.19 / x is, differs in its last bits. Scaling would blow those up to size 1.

/** How far a few operations can move a value, as a share of it. */
const ROUNDING = 4 * Number.EPSILON;

/** Whether values that lie this far from their centre are the same but for rounding. */
export const isRounding = (distance: number, centre: number): boolean =>
  Math.abs(distance) <= ROUNDING * Math.abs(centre);
