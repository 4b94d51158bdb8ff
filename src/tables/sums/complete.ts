// Makes a row's fills keep the exact sums.

import { writable } from '../columns/numbers.js';
import type { Schema } from '../columns/schema.js';
import type { Estimate } from '../model/calibration.js';
import { breachOf, type CellsOfRow, impliedBy, type Sum, signIn } from './sum.js';

/** `fills` holds the row's estimates by column, and is updated. */
export function completeSums(
  sums: readonly Sum[],
  schema: Schema,
  known: CellsOfRow,
  fills: Map<number, Estimate>,
): void {
  const open = new Set(fills.keys());
  const cell: CellsOfRow = (column) => fills.get(column)?.value ?? known(column);
  const openIn = (sum: Sum): number[] => [...sum.columns.keys()].filter((place) => open.has(sum.columns[place]));
  const settle = (column: number, value: number, isExact: boolean): void => {
    const { lower, upper } = fills.get(column) as Estimate;
    open.delete(column);
    if (Number.isNaN(value)) return;
    fills.set(
      column,
      isExact
        ? { value, lower: value, upper: value }
        : { value, lower: Math.min(lower, value), upper: Math.max(upper, value) },
    );
  };

  let pending = sums.filter((sum) => openIn(sum).length > 0 && !Number.isNaN(breachOf(sum, cell)));
  while (pending.length > 0) {
    // The rule with the least freedom goes first.
    const sum = pending.reduce((best, next) => (openIn(next).length < openIn(best).length ? next : best));
    const places = openIn(sum);
    if (places.length === 1) {
      const isExact =
        sum.tolerance === 0 && sum.trust > 0.9 && sum.columns.filter((column) => fills.has(column)).length === 1;
      settle(sum.columns[places[0]], impliedBy(sum, places[0], cell, schema), isExact);
    } else settle(sum.columns[surestOf(sum, places, fills)], shareOfBreach(sum, places, cell, fills, schema), false);
    pending = pending.filter((other) => openIn(other).length > 0);
  }
}

function varianceOf({ lower, upper }: Estimate): number {
  return (upper - lower) * (upper - lower) + Number.MIN_VALUE;
}

/** The open part with the narrowest interval. A total is left to the end, since it can take any sum. */
function surestOf(sum: Sum, places: number[], fills: Map<number, Estimate>): number {
  const variance = (place: number): number => varianceOf(fills.get(sum.columns[place]) as Estimate);
  return places
    .filter((place) => signIn(sum, place) > 0)
    .reduce((best, place) => (variance(place) < variance(best) ? place : best));
}

/** The surest part's value once the open cells have shared the breach by their variances, as a Gaussian would. */
function shareOfBreach(
  sum: Sum,
  places: number[],
  cell: CellsOfRow,
  fills: Map<number, Estimate>,
  schema: Schema,
): number {
  const column = sum.columns[surestOf(sum, places, fills)];
  const numberAt = (other: number) => schema.numbers[schema.profiles[other].variable];
  const variance = (other: number): number => varianceOf(fills.get(other) as Estimate);
  const openColumns = places.map((place) => sum.columns[place]);
  const share = variance(column) / openColumns.reduce((total, other) => total + variance(other), 0);
  const moved = writable(numberAt(column), cell(column) - (share || 0) * breachOf(sum, cell));
  if (signIn(sum, places[0]) < 0 || openColumns.some((other) => numberAt(other).min < 0)) return moved;
  // Under a known total, it must leave room for the other open parts.
  const room = impliedBy(
    sum,
    sum.columns.indexOf(column),
    (other) => (openColumns.includes(other) ? 0 : cell(other)),
    schema,
  );
  return Number.isNaN(room) ? moved : Math.min(room, moved);
}
