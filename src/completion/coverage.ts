// Rows and columns about which nothing is known. Solvers never see them: they would only dilute what is learnt.

import { Matrix } from '../core/matrix.js';
import { aboutColumns, describePlaces, type Notice } from '../core/notices.js';
import { type Cells, columnCounts, rowCounts } from '../linalg/sparse/compressed.js';

/** Where each row or column of a matrix lies among those that have cells, or −1. */
export type Places = Int32Array;

export interface Coverage {
  /** The matrix without its empty rows and columns. */
  core: Cells;
  rowPlaces: Places;
  columnPlaces: Places;
}

export function findCoverage(known: Cells): Coverage {
  const [[rowPlaces, rows], [columnPlaces, cols]] = [rowCounts(known), columnCounts(known)].map(placesOf);
  const indptr = known.indptr.filter((_, i) => i === known.rows || rowPlaces[i] >= 0);
  const indices = cols === known.cols ? known.indices : known.indices.map((j) => columnPlaces[j]);
  return { core: { rows, cols, indptr, indices, data: known.data }, rowPlaces, columnPlaces };
}

/** A value for each row or column of the core, put back in its place. */
export function spreadValues(values: Float64Array, places: Places, absent: number): Float64Array {
  return new Float64Array(places.length).map((_, i) => (places[i] < 0 ? absent : values[places[i]]));
}

/** `spreadValues` for the rows of a matrix. The absent ones are 0. */
export function spreadRows(core: Matrix, places: Places): Matrix {
  if (core.rows === places.length) return core;
  const full = new Matrix(places.length, core.cols);
  places.forEach((place, i) => {
    if (place >= 0) full.data.set(core.row(place), i * core.cols);
  });
  return full;
}

export function coverageNotices(coverage: Coverage, sparse: boolean, names?: readonly string[]): Notice[] {
  const [rows, columns] = [coverage.rowPlaces, coverage.columnPlaces].map((places) =>
    [...places.keys()].filter((i) => places[i] < 0),
  );
  const notices: Notice[] = [];
  if (columns.length > 0) {
    const places = aboutColumns(columns, names);
    const fate = sparse ? 'is estimated as an average one' : 'stays NaN';
    notices.push({
      code: 'EMPTY_COLUMNS',
      message: `Nothing is known about ${describePlaces(places)}. Such a column ${fate}.`,
      ...places,
    });
  }
  if (rows.length > 0) {
    const message = `Nothing is known about ${describePlaces({ rows })}. Such a row is estimated as an average one.`;
    notices.push({ code: 'EMPTY_ROWS', message, rows });
  }
  const groups = linkedColumns(coverage.core);
  if (groups > 1) {
    const message = `The columns fall into ${groups} groups that no row links. Estimates across the groups are guesses.`;
    notices.push({ code: 'UNLINKED_COLUMNS', message, value: groups });
  }
  return notices;
}

/** A close fit looks certain, but a line with fewer cells than the rank has many completions that fit as well. */
export function undecidedNotices(cells: Cells, rank: number): Notice[] {
  return Object.entries({ rows: rowCounts(cells), columns: columnCounts(cells) }).flatMap(
    ([kind, counts]): Notice[] => {
      const short = counts.filter((count) => count > 0 && count < rank).length;
      const message = `The fit has rank ${rank}, but fewer cells than that are known in ${short} of the ${kind}. Their holes are guesses.`;
      return short > 0 ? [{ code: 'UNDECIDED_HOLES', message }] : [];
    },
  );
}

function placesOf(counts: Int32Array): [Places, number] {
  let taken = 0;
  const places = counts.map((count) => (count > 0 ? taken++ : -1));
  return [places, taken];
}

/** The number of groups of columns, where two columns are linked if some row is known in both. By union–find. */
function linkedColumns({ rows, cols, indptr, indices }: Cells): number {
  const parent = new Int32Array(cols).map((_, j) => j);
  const rootOf = (column: number): number => {
    let j = column;
    for (; parent[j] !== j; j = parent[j]) parent[j] = parent[parent[j]];
    return j;
  };
  let groups = cols;
  for (let i = 0; i < rows && groups > 1; i++) {
    for (let p = indptr[i] + 1; p < indptr[i + 1]; p++) {
      const root = rootOf(indices[p]);
      const first = rootOf(indices[indptr[i]]);
      groups -= Number(root !== first);
      parent[root] = first;
    }
  }
  return groups;
}
