// The grid on which a column's numbers are written.

const MOST_DECIMALS = 9;
/** Coarser grids that people use, in units of the last decimal. */
const MULTIPLES = [1000, 500, 250, 100, 50, 25, 20, 10, 5, 2];

export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

function isWhole(x: number): boolean {
  return Math.abs(x - Math.round(x)) <= 1e-15 * Math.abs(x) + 1e-12 * Number(Math.abs(x) > 0.5);
}

/** The fewest decimals that write x, or more than `most`. */
export function decimalsOf(x: number, most = POWERS_OF_TEN.length - 1): number {
  let decimals = 0;
  while (decimals <= most && !isWhole(x * POWERS_OF_TEN[decimals])) decimals++;
  return decimals;
}

/** The step that nearly all of a column's distinct values keep, or 0. The few that do not may be the wrong ones. */
export function stepOf(distinct: Float64Array): number {
  const stride = Math.ceil(distinct.length / 256);
  const values = distinct.filter((_, k) => k % stride === 0);
  const needed = values.map((x) => decimalsOf(x, MOST_DECIMALS)).sort();
  const decimals = needed[Math.ceil(0.9 * needed.length) - 1];
  if (!(decimals <= MOST_DECIMALS)) return 0;
  const units = values.map((x) => Math.round(x * POWERS_OF_TEN[decimals]));
  if (Math.abs(units[units.length >> 1]) > 1e14) return 0;
  const keeps = (multiple: number): boolean => {
    const kept = units.filter((unit) => unit % multiple === 0);
    // The odds against so many keeping it by chance.
    const evidence = kept.reduce((odds) => odds * multiple, 1);
    return kept.length >= Math.max(0.95 * units.length, 4) && evidence >= 3000;
  };
  return (MULTIPLES.find(keeps) ?? 1) / POWERS_OF_TEN[decimals];
}

/** x on the grid, with no stray digits: 0.3, not 0.30000000000000004. */
export function roundTo(x: number, step: number, round: (x: number) => number = Math.round): number {
  if (step === 0) return x;
  const power = POWERS_OF_TEN[decimalsOf(step)] ?? 1;
  const steps = x / step;
  const unit = power === 1 ? step : Math.round(step * power);
  return ((isWhole(steps) ? Math.round(steps) : round(steps)) * unit) / power + 0;
}

export function isOnStep(x: number, step: number): boolean {
  return step === 0 || Math.abs(x / step - Math.round(x / step)) < 1e-6;
}
