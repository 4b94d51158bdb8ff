import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Matrix, type SparseMatrix } from 'lowrank';
import { type RgbaImage, readImage, readMatrix, type Table } from 'lowrank/io';

/** Thrown when a file is not in the folder, which lists the experiment as not run. */
export class AbsentData extends Error {}

export interface Labelled {
  x: Matrix;
  labels: Int32Array;
}

/** The data sets, laid out as docs/papers/README.md describes. */
export class DataFolder {
  private readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  bytes(file: string): Uint8Array {
    return new Uint8Array(readFileSync(this.locate(file)));
  }

  /** `name`.npy, with a row for each entry of its first axis. */
  matrix(name: string): Matrix {
    return this.array(name).matrix;
  }

  /** The same, with the `shape` that it was stored in. */
  array(name: string): Table<Matrix> {
    return readMatrix(this.bytes(`${name}.npy`), { format: 'npy' });
  }

  table(file: string): Table<Matrix> {
    return readMatrix(this.bytes(file), { format: 'csv' });
  }

  /** Rows and columns are numbered in the order in which their labels first appear. */
  ratings(file: string): Table<SparseMatrix> {
    return readMatrix(this.bytes(file), { format: 'ratings' });
  }

  /** A PNG or a JPEG. */
  image(file: string): RgbaImage {
    return readImage(this.bytes(file));
  }

  /** The first `each` samples of each of the first `classes` classes, class by class; by default all. */
  labelled(name: string, { classes, each }: { classes?: number; each?: number } = {}): Labelled {
    const labels = Int32Array.from(this.matrix(`${name}-labels`).data);
    const kinds = [...new Set(labels)].sort((a, b) => a - b).slice(0, classes);
    const rows = kinds.flatMap((kind) => [...labels.keys()].filter((i) => labels[i] === kind).slice(0, each));
    return { x: pickRows(this.matrix(name), rows), labels: Int32Array.from(rows, (i) => labels[i]) };
  }

  /** The names, such as "hopkins/cars1", of the arrays in a subfolder, sorted, without their labels. */
  list(folder: string): string[] {
    const files = this.files(folder).filter((file) => /(?<!-labels)\.npy$/.test(file));
    return files.map((file) => file.slice(0, -4)).sort();
  }

  /** The paths, such as "colour/coffee.png", of the files in a subfolder, sorted. */
  files(folder: string): string[] {
    return readdirSync(this.locate(folder))
      .map((file) => `${folder}/${file}`)
      .sort();
  }

  private locate(file: string): string {
    const path = join(this.root, file);
    if (!existsSync(path)) throw new AbsentData(file);
    return path;
  }
}

export function pickRows(x: Matrix, rows: readonly number[]): Matrix {
  return Matrix.from(rows.map((i) => x.row(i)));
}
