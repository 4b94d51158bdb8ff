// Seeded arguments of the kinds that break numerical code: tiny, odd, degenerate, extreme or not what was asked for.

import { Random } from '../../src/core/random.js';
import { Matrix, SparseMatrix } from '../../src/index.js';
import { build, normal, product, times, transpose } from '../support/matrices.js';

/** Around the widths of SIMD lanes, tiles and panels. */
const SIDES = [1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 12, 13, 17, 25, 33];
const LARGE_SIDES = [2, 5, 31, 49, 65, 97, 131, 259];
const SCALES = [5e-324, 1e-310, 1e-300, 1e-160, 1e-29, 1e-8, 1e8, 1e29, 1e160, 1e300, 4e307];
const WILD_CELLS = [Number.MAX_VALUE, -1e300, 1e160, 1e29, -1e12, 1e-160, 1e-300, 5e-324];

// biome-ignore format: a list
const JUNK = [
  undefined, null, true, -1, 0, 1.5, Number.NaN, Number.POSITIVE_INFINITY, 1n, '', 'text', Symbol('junk'), () => 1, {},
  Object.create(null), [], [[]], [1], [null], [[1], [1, 2]], [['1']], [[1n]], [[{}]], [[[1]]], new Array(2), new Map(),
  new Float64Array(2), [new BigInt64Array(1)], new DataView(new ArrayBuffer(8)), new Matrix(0, 0), new Matrix(0, 2),
  { data: [1], rows: 2, cols: 2 }, { data: [1], shape: [1] }, { data: [1], width: 2, height: 2 }, { indptr: null },
  { rows: 1, cols: 1, indptr: [0, 1], indices: [1], data: [1] }, SparseMatrix.fromTriplets(0, 0, []),
  SparseMatrix.fromTriplets(2, 0, []), SparseMatrix.fromTriplets(0, 2, []), SparseMatrix.fromTriplets(2, 2, []),
];

/** What a column of numbers may become in a table. */
const CELL_KINDS = [
  (x) => x,
  (x) => x,
  (x) => String(x),
  (x) => x > 0,
  (x) => (x > 0.5 ? 'high' : x < 0 ? 'low' : 'middling'),
  (x) => (Number.isFinite(100 * x) ? BigInt(Math.round(100 * x)) : null),
  (x) => new Date(1.7e12 + 1e10 * x),
  (x) => new Date(1.7e12 + 1e10 * x).toJSON()?.slice(0, 10),
];
const STRAY_CELLS = [
  '',
  ' ',
  'n/a',
  'hihg',
  '1,5',
  '2024-02-30',
  true,
  10n ** 400n,
  new Date(8.64e15),
  -Infinity,
  -999,
];

export class Draw {
  private readonly random: Random;
  private readonly sides: number[];

  constructor(seed: number, large = false) {
    this.sides = large ? LARGE_SIDES : SIDES;
    this.random = new Random(seed);
  }

  chance = (probability: number): boolean => this.random.uniform() < probability;
  below = (bound: number): number => this.random.integer(bound);
  pick = <Item>(items: readonly Item[]): Item => items[this.below(items.length)];
  side = (): number => this.pick(this.sides);
  junk = (): unknown => this.pick(JUNK);
  /** A rank or a number of clusters: mostly one that `most` allows, and often at an end. */
  upTo = (most: number): number => this.pick([1, Math.min(2, most), 1 + this.below(most), most, most + this.below(2)]);
  size = (): number => this.pick([0, 0.1, 0.5, 1, 3, this.pick(SCALES), Number.MAX_VALUE]);
  labels = (length: number): number[] => Array.from({ length }, () => this.below(3));
  vector = (length: number): Float64Array => this.matrix(1, length).data;

  /** `holes` is the chance that some cells are missing. */
  matrix(rows = this.side(), cols = this.side(), holes = 0.02): Matrix {
    return this.withHoles(this.distorted(this.pattern(rows, cols)), holes);
  }

  symmetric(order = this.side()): Matrix {
    const root = this.pattern(order, this.side());
    const { data } = this.distorted(this.chance(0.5) ? product(root, transpose(root)) : this.pattern(order, order));
    return build(order, order, (i, j) => data[Math.min(i, j) * order + Math.max(i, j)]);
  }

  /** The matrix itself, or its cells that are neither 0 nor missing as a sparse one. */
  maybeSparse(x: Matrix): Matrix | SparseMatrix {
    if (this.chance(0.6)) return x;
    const cells = Array.from(x.data, (value, k) => [Math.floor(k / x.cols), k % x.cols, value]);
    const stored = cells.filter(([, , value]) => value !== 0 && Number.isFinite(value));
    return SparseMatrix.fromTriplets(x.rows, x.cols, stored);
  }

  /** The matrix itself, or records made from it, with columns of every kind and a few cells of the wrong one. */
  maybeNamed(x: Matrix): Matrix | object[] {
    if (this.chance(0.5)) return x;
    const cell = (value: number, j: number): unknown => {
      if (this.chance(0.02)) return this.pick(STRAY_CELLS);
      return Number.isNaN(value) ? null : CELL_KINDS[(j + x.cols) % CELL_KINDS.length](value);
    };
    return x.toArray().map((row) => Object.fromEntries(row.map((value, j) => [`c${j}`, cell(value, j)])));
  }

  /** Draws images of one size and form: a grey matrix, or 1 to 4 channels of bytes or doubles. */
  images(height: number, width: number, holes?: number): () => unknown {
    const [depth, bytes] = [this.below(5), this.chance(0.5)];
    return () => {
      if (depth === 0) return this.matrix(height, width, holes);
      const { data } = this.matrix(height, width * depth, holes);
      if (depth % 2 === 0) for (let alpha = depth - 1; alpha < data.length; alpha += depth) data[alpha] = 1;
      return { data: bytes ? Uint8ClampedArray.from(data, (value) => 100 + 60 * value) : data, width, height };
    };
  }

  mask(height: number, width: number): Matrix {
    const [share, cut] = [this.pick([0, 0.1, 0.9, 1]), this.below(2 * width)];
    return build(height, width, (_, j) => Number(cut < width ? j > cut : this.chance(share)));
  }

  private pattern(rows: number, cols: number): Matrix {
    const noise = (): number => normal(this.random);
    const ofRank = (rank: number): Matrix => product(build(rows, rank, noise), build(rank, cols, noise));
    const [plain, rankOne, row, col] = [build(rows, cols, noise), ofRank(1), this.below(rows), this.below(cols)];
    const entries = [
      noise,
      noise,
      () => 0,
      () => 1,
      () => this.below(3) - 1,
      () => 1 + this.below(5),
      () => 1 + Number.EPSILON * this.below(3),
      () => 1e9 + noise(),
      () => (this.chance(0.15) ? noise() : 0),
      (i, j) => Number(i === j),
      (i, j) => Number(i % cols === j),
      (i, j) => Number(i === row && j === col),
      (i, j) => Number(i % 3 === j % 3),
      (i, j) => 1 / (i + j + 1),
      (i, j) => i - j,
      (i, j) => plain.get(i % 2, j),
      (i, j) => plain.get(i, j % 2),
      (i, j) => (i === row || j === col ? 0 : noise()),
      (_, j) => (j === col ? 5 : noise()),
      (i, j) => rankOne.get(i, j) + (this.chance(0.05) ? 10 : 0),
    ];
    return this.chance(0.2) ? ofRank(1 + this.below(3)) : build(rows, cols, this.pick(entries));
  }

  /** Half the time: all of it, or a row, a column or a cell, at an extreme scale. */
  private distorted(x: Matrix): Matrix {
    const [scale, row, col] = [this.pick(SCALES), this.below(x.rows), this.below(x.cols)];
    const change = (entry) => () => build(x.rows, x.cols, (i, j) => entry(x.get(i, j), i, j));
    const distortions = [
      () => times(x, scale),
      () => times(x, scale),
      change((value, i) => (i === row ? value * scale : value)),
      change((value, _, j) => (j === col ? value * scale : value)),
      change((value, _, j) => value * 10 ** (-9 * j)),
      change((value, i, j) => (i === row && j === col ? this.pick(WILD_CELLS) : value)),
      change((value) => Math.sign(value) * Number.MAX_VALUE),
    ];
    return this.chance(0.5) ? this.pick(distortions)() : x;
  }

  private withHoles(x: Matrix, probability: number): Matrix {
    if (!this.chance(probability)) return x;
    const [share, row, col] = [this.pick([0.1, 0.1, 0.5, 0.9, 1]), this.below(2 * x.rows), this.below(2 * x.cols)];
    return build(x.rows, x.cols, (i, j) => (i === row || j === col || this.chance(share) ? Number.NaN : x.get(i, j)));
  }
}
