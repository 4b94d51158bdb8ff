// A product takes one of three routes. Where C is large both operands are packed. Where it has few columns or few rows,
// each entry of the large operand is used too few times to repay that, and is read where it lies.

import { at, get, set } from '../access';
import { gemvColumns, gemvRows } from './gemv';
import { packSlivers } from './pack';
import { packedTiles, stridedTiles } from './tile';
import { fill, scale } from './vector';

/** Terms in a block. A sliver of A (4 × DEPTH, 8 KiB) stays in L1 beside the sliver of B that passes it. */
const DEPTH: i32 = 256;
/** Columns in a block of B. It takes 512 KiB, and stays in L2 while every row of A passes. */
const WIDTH: i32 = 256;
/** Rows of A that are packed together: side by side, they fill four cache lines. */
const HEIGHT: i32 = 32;

/** Packing an entry takes about as long as three multiplications by it. Reading it in place costs less up to this many. */
const THIN: i32 = 24;
/** The depth when an unpacked operand is crossed against its grain: few enough streams for the prefetcher. */
const SHALLOW: i32 = 24;
/** Columns in a block of an unpacked B, so that the few rows of C stay in L2 from one block of terms to the next. */
const LONG: i32 = 4096;

/** Elements set aside for the record below, and for one tile. */
const HEADER: i32 = 8;
const TILE: i32 = 16;

/** The number of elements of scratch that `gemm` needs. */
export function gemmScratch(): i32 {
  return HEADER + TILE + DEPTH * (HEIGHT + WIDTH);
}

/**
 * C ← βC + αA·B, for m, n, k ≥ 1.
 *
 * a      m×k, entry (i, p) at a[i·aRow + p·aCol]; one stride is 1, so a transpose swaps the two
 * b      k×n, likewise
 * c      m×n with rows ldc apart; overlaps neither; not read when β = 0
 * lower  skip the tiles that lie wholly above the diagonal of C
 */
// biome-ignore format: one operand a line
export function gemm(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32,
  b: usize, bRow: i32, bCol: i32,
  beta: f64, c: usize, ldc: i32, lower: bool, scratch: usize,
): void {
  const block = Block.within(scratch, alpha, aRow, aCol, bRow, bCol, ldc);
  const fewColumns = !lower && n <= THIN;
  const fewRows = !lower && !fewColumns && m <= THIN && bCol === 1;
  const maxDepth = fewRows || (fewColumns && aCol !== 1) ? SHALLOW : DEPTH;
  const maxWidth = fewRows ? LONG : WIDTH;

  for (let j = 0; j < n; j += maxWidth) {
    const width = min(maxWidth, n - j);
    const top = lower ? j : 0;
    for (let p = 0; p < k; p += maxDepth) {
      block.depth = min(maxDepth, k - p);
      block.keep = p === 0 ? beta : 1;
      const left = at(a, top * aRow + p * aCol),
        right = at(b, p * bRow + j * bCol),
        out = at(c, top * ldc + j);
      if (fewColumns) block.withAInPlace(m, width, left, right, out);
      else if (fewRows) block.withBInPlace(m, width, left, right, out);
      else block.packed(m - top, width, left, right, out, lower);
    }
  }
}

/** C ← keep·C + αA·B over one block of terms. The record lies at the start of the scratch, and names the rest of it. */
@unmanaged
class Block {
  alpha!: f64;
  keep!: f64;
  depth!: i32;
  aRow!: i32;
  aCol!: i32;
  bRow!: i32;
  bCol!: i32;
  ldc!: i32;
  tile!: usize;
  packedA!: usize;
  packedB!: usize;

  static within(scratch: usize, alpha: f64, aRow: i32, aCol: i32, bRow: i32, bCol: i32, ldc: i32): Block {
    const block = changetype<Block>(scratch);
    block.alpha = alpha;
    block.aRow = aRow;
    block.aCol = aCol;
    block.bRow = bRow;
    block.bCol = bCol;
    block.ldc = ldc;
    block.tile = at(scratch, HEADER);
    block.packedA = at(block.tile, TILE);
    block.packedB = at(block.packedA, DEPTH * HEIGHT);
    return block;
  }

  /** Both operands packed. If `lower`, c starts on the diagonal of C. */
  packed(m: i32, n: i32, a: usize, b: usize, c: usize, lower: bool): void {
    const depth = this.depth;
    const isGram = lower && a === b && this.aRow === this.bCol && this.aCol === this.bRow;
    packSlivers(n, depth, b, this.bCol, this.bRow, this.packedB);
    for (let top = 0; top < m; top += HEIGHT) {
      const height = min(HEIGHT, m - top);
      // On the diagonal of a Gram matrix, the rows of A are columns of B that have been packed already.
      const shared = isGram && top + height <= n;
      const slivers = shared ? at(this.packedB, top * depth) : this.packedA;
      if (!shared) packSlivers(height, depth, at(a, top * this.aRow), this.aRow, this.aCol, slivers);
      for (let i = 0; i < height; i += 4) {
        const cols = lower ? min(n, top + i + 4) : n;
        this.packedRows(min(4, height - i), cols, at(slivers, i * depth), at(c, (top + i) * this.ldc));
      }
    }
  }

  /** For few columns. One or two left over would waste most of a tile, so they go singly while A is in cache. */
  withAInPlace(m: i32, n: i32, a: usize, b: usize, c: usize): void {
    const depth = this.depth,
      aRow = this.aRow,
      aCol = this.aCol;
    const tiled = aCol === 1 && this.bRow === 1 ? withoutLoneLines(n) : n;
    packSlivers(tiled, depth, b, this.bCol, this.bRow, this.packedB);
    for (let i = 0; i < m; i += 4, a = at(a, 4 * aRow), c = at(c, 4 * this.ldc)) {
      const rows = min(4, m - i);
      if (rows === 4) {
        stridedTiles(tiled >> 2, depth, this.alpha, a, aRow, aCol, this.packedB, 4, 4 * depth, this.keep, c, this.ldc);
        const j = tiled & ~3;
        if (j < tiled) this.edgeTile(4, tiled - j, a, aRow, aCol, at(this.packedB, j * depth), 4, at(c, j));
      } else {
        packSlivers(rows, depth, a, aRow, aCol, this.packedA);
        this.packedRows(rows, tiled, this.packedA, c);
      }
      for (let j = tiled; j < n; j++) this.loneColumn(rows, a, at(b, j * this.bCol), at(c, j));
    }
  }

  /** For few rows, and a B with contiguous rows. Only the columns past its last whole tile are packed. */
  withBInPlace(m: i32, n: i32, a: usize, b: usize, c: usize): void {
    const depth = this.depth,
      bRow = this.bRow;
    const tiled = withoutLoneLines(m),
      whole = n & ~3;
    packSlivers(tiled, depth, a, this.aRow, this.aCol, this.packedA);
    packSlivers(n - whole, depth, at(b, whole), 1, bRow, this.packedB);
    for (let i = 0; i < tiled; i += 4) {
      const rows = min(4, tiled - i);
      const sliver = at(this.packedA, i * depth),
        out = at(c, i * this.ldc);
      if (rows === 4) stridedTiles(n >> 2, depth, this.alpha, sliver, 1, 4, b, bRow, 4, this.keep, out, this.ldc);
      else for (let j = 0; j < whole; j += 4) this.edgeTile(rows, 4, sliver, 1, 4, at(b, j), bRow, at(out, j));
      if (whole < n) this.edgeTile(rows, n - whole, sliver, 1, 4, this.packedB, 4, at(out, whole));
    }
    for (let i = tiled; i < m; i++) this.loneRow(n, at(a, i * this.aRow), b, at(c, i * this.ldc));
  }

  /** Up to four rows of C, from a packed sliver of A and the packed B. */
  private packedRows(rows: i32, cols: i32, sliver: usize, c: usize): void {
    const tiles = rows === 4 ? cols >> 2 : 0;
    packedTiles(tiles, this.depth, this.alpha, sliver, this.packedB, this.keep, c, this.ldc);
    for (let j = 4 * tiles; j < cols; j += 4) {
      this.edgeTile(rows, min(4, cols - j), sliver, 1, 4, at(this.packedB, j * this.depth), 4, at(c, j));
    }
  }

  /** A tile that hangs over the edge of C goes through a buffer. */
  private edgeTile(rows: i32, cols: i32, a: usize, aRow: i32, aCol: i32, b: usize, bRow: i32, c: usize): void {
    stridedTiles(1, this.depth, this.alpha, a, aRow, aCol, b, bRow, 0, 0, this.tile, 4);
    this.mergeTile(rows, cols, c);
  }

  /** One column of C, for up to four contiguous rows of A. Fewer are each taken four times over, to be rounded as in a full set. */
  private loneColumn(rows: i32, a: usize, x: usize, c: usize): void {
    const step = rows === 4 ? 4 : 1;
    for (let i = 0; i < rows; i += step) {
      for (let row = 0; row < 4; row++) set(this.tile, 4 * row, 0);
      gemvRows(4, this.depth, this.alpha, at(a, i * this.aRow), rows === 4 ? this.aRow : 0, x, this.tile, 4);
      this.mergeTile(step, 1, at(c, i * this.ldc));
    }
  }

  private loneRow(n: i32, x: usize, b: usize, c: usize): void {
    if (this.keep === 0) fill(n, 0, c);
    else if (this.keep !== 1) scale(n, this.keep, c, c);
    gemvColumns(this.depth, n, this.alpha, b, this.bRow, x, this.aCol, c);
  }

  /** C ← keep·C + the top left rows×cols of the buffer. */
  private mergeTile(rows: i32, cols: i32, c: usize): void {
    const keep = this.keep;
    for (let i = 0, from = this.tile; i < rows; i++, from += 32, c = at(c, this.ldc)) {
      for (let j = 0; j < cols; j++) set(c, j, keep === 0 ? get(from, j) : get(from, j) + get(c, j) * keep);
    }
  }
}

/** The lines of a thin side that go in tiles: all but one or two left over. */
function withoutLoneLines(count: i32): i32 {
  return (count & 3) <= 2 ? count & ~3 : count;
}
