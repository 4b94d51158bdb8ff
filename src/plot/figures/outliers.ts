import type { MatrixLike } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { DataTable } from '../../core/table/data-table.js';
import { Bins, brief, columnsIn, has, type Labels, namer, notDrawable } from './shared.js';

export type Outlying =
  | { cells: readonly { row: number; col: number; score: number }[]; scores: { rows: number; cols: number } }
  | { sparse: MatrixLike };

export interface OutliersOptions {
  /** The names of the data's columns. Default: the result's own. */
  columns?: Labels;
  /** Shown under the pointer. */
  rowNames?: Labels;
}

/** A block of the table. It is described by its worst cell, which a mean would hide. */
export interface Tile {
  rowBin: number;
  columnBin: number;
  /** How many of its cells are outlying. */
  count: number;
  size: number;
  rowName: string;
  columnName: string;
}

export interface OutliersFigure {
  kind: 'outliers';
  /** What a tile's size is. */
  measure: string;
  /** Whether that is a number of cells, none of which is at fault. */
  counts?: boolean;
  rowEdges: number[];
  /** The name of the first column in each bin, and how many follow it. */
  columns: string[];
  /** Only those with an outlying cell. */
  tiles: Tile[];
}

const [ROW_BINS, COLUMN_BINS] = [120, 80];

export function outliersFigure(result: Outlying, options: OutliersOptions = {}): OutliersFigure {
  if (!has(result, 'cells') && !has(result, 'sparse'))
    throw notDrawable('plotOutliers', 'the result of findOutliers or robustPca');
  if (has(result, 'cells')) {
    const table = 'table' in result ? result.table : undefined;
    const own = table instanceof DataTable && table.named ? table.columns.map(({ name }) => name) : undefined;
    return tile(result.scores, { ...options, columns: options.columns ?? own }, (add) => {
      for (const { row, col, score } of result.cells) add(row, col, score);
    }).figure('Score');
  }
  const S = result.sparse instanceof Matrix ? result.sparse : Matrix.from(result.sparse);
  return tile(S, { ...options, columns: options.columns ?? columnsIn(result) }, (add) => {
    for (let k = 0; k < S.data.length; k++) if (S.data[k]) add(Math.floor(k / S.cols), k % S.cols, Math.abs(S.data[k]));
  }).figure('Size of the error');
}

/** The same map for the cells that a dense matrix lacks, or that a sparse one has. */
export function coverageFigure(x: Matrix | SparseMatrix, options: OutliersOptions): OutliersFigure {
  return tile(x, options, (add) => {
    for (let i = 0; i < x.rows; i++) {
      if (x instanceof Matrix) {
        for (let j = 0; j < x.cols; j++) if (Number.isNaN(x.data[i * x.cols + j])) add(i, j, 1);
      } else {
        for (const j of x.indices.subarray(x.indptr[i], x.indptr[i + 1])) add(i, j, 1);
      }
    }
  }).counted(`${x instanceof Matrix ? 'Missing' : 'Known'} cells in a tile`);
}

function tile(
  { rows, cols }: { rows: number; cols: number },
  options: OutliersOptions,
  visit: (add: (row: number, col: number, size: number) => void) => void,
): Tiles {
  const rowName = namer(options.rowNames, rows, 'rowNames', 'row');
  const columnName = namer(options.columns, cols, 'columns', 'column');
  const tiles = new Tiles(
    rows,
    Array.from({ length: cols }, (_, j) => columnName(j)),
  );
  visit((row, col, size) => tiles.add(row, col, size, rowName));
  return tiles;
}

/** A map of a table that is marked a cell at a time, in memory that does not grow with the rows. */
export class Tiles {
  private readonly names: readonly string[];
  private readonly rowBins: Bins;
  private readonly columnBins: Bins;
  private readonly tiles: Tile[] = [];

  constructor(rows: number, columns: readonly string[]) {
    this.names = columns;
    this.rowBins = new Bins(rows, ROW_BINS);
    this.columnBins = new Bins(columns.length, COLUMN_BINS);
  }

  add(row: number, col: number, size: number, rowName: (row: number) => string): void {
    const [rowBin, columnBin] = [this.rowBins.of(row), this.columnBins.of(col)];
    const key = rowBin * COLUMN_BINS + columnBin;
    const tile = this.tiles[key];
    const count = (tile?.count ?? 0) + 1;
    if (tile && size <= tile.size) tile.count = count;
    else this.tiles[key] = { rowBin, columnBin, count, size, rowName: rowName(row), columnName: this.names[col] };
  }

  /** Each tile as strong as its worst cell. */
  figure(measure: string): OutliersFigure {
    const { names, rowBins, columnBins } = this;
    const tiles = Object.values(this.tiles).map((tile) => ({ ...tile, size: brief(tile.size) }));
    const columns = columnBins.edges().flatMap((first, bin, edges) => {
      const more = edges[bin + 1] - first - 1;
      return bin < columnBins.count ? names[first] + (more > 0 ? ` +${more}` : '') : [];
    });
    return { kind: 'outliers', measure, rowEdges: rowBins.edges(), columns, tiles };
  }

  /** Each tile as strong as the number of its cells. */
  counted(measure: string): OutliersFigure {
    const figure = this.figure(measure);
    return { ...figure, counts: true, tiles: figure.tiles.map((tile) => ({ ...tile, size: tile.count })) };
  }
}
