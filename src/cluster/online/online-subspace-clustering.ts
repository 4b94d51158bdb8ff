import { LowRankError } from '../../core/errors.js';
import { isEmptyChunk } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { inspectSamples, type Named, type SamplesLike } from '../../core/samples.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../../core/stored.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { load, toMatrix } from '../../linalg/dense/transfer.js';
import { requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { readStream, streamFields } from './checkpoint.js';
import { CodeLog } from './code-log.js';
import { Labeller } from './labeller.js';
import { checkStreamOptions, type OnlineClusteringOptions, settle } from './settings.js';
import { absorb, type Fitted, finishWarmup, type Stream } from './stream.js';

/**
 * Subspace clustering of a stream, by the online l0 elastic net of Qu, Kong, Kong and Jiang. Each row is coded against
 * a small dictionary, at a cost that does not grow with the stream. The result does not depend on how the stream is cut.
 * Cluster numbers hold until the next `push`.
 *
 * @example
 * const stream = new OnlineSubspaceClustering({ clusters: 2, atoms: 4 });
 * for (let t = 1; t <= 50; t++) stream.push([[t, 0, 0], [0, t, t]]);
 * Array.from(stream.labels().slice(0, 4)); // [0, 1, 0, 1]
 * stream.predict([[0, -3, -3]])[0]; // 1
 */
export class OnlineSubspaceClustering {
  readonly format = 'online-subspace-clustering';
  #stream: Stream;
  #labeller?: Labeller;

  constructor(options: OnlineClusteringOptions) {
    const method = checkStreamOptions(options);
    const { dictionary } = options;
    const source = dictionary && inspectSamples(dictionary, 'dictionary');
    const atoms = source && scoped(() => toMatrix(toUnitRows(load(source))));
    const settings = settle(options, method, atoms?.rows);
    const given = { atoms, delta: 'delta' in options ? options.delta : undefined };
    this.#stream = { settings, random: new Random(settings.seed), given, seen: 0, sample: [], arrivals: [] };
    this.#stream.columns = source?.columns;
  }

  /** @internal */
  static resume(stream: Stream): OnlineSubspaceClustering {
    const resumed = new OnlineSubspaceClustering({ clusters: 1 });
    resumed.#stream = stream;
    return resumed;
  }

  /** The columns that are used, if the first rows were a table. Later tables are matched to them by name. */
  get columns(): readonly string[] | undefined {
    return this.#stream.columns;
  }

  /** How many rows have been pushed. */
  get samples(): number {
    return this.#stream.seen;
  }

  /** How many times the dictionary has been refitted. */
  get refits(): number {
    return this.#stream.fitted?.refits ?? 0;
  }

  /**
   * Takes in a chunk of any number of rows.
   *
   * @throws If a cell is missing or infinite, or the columns differ from earlier ones. The whole chunk is then refused,
   *   and the state is as it was.
   */
  push(x: SamplesLike): void {
    if (isEmptyChunk(x)) return;
    this.#withUnitRows(x, (Z, { columns }) => {
      if (this.samples === 0) this.#stream.columns ??= columns;
      absorb(this.#stream, Z);
    });
    this.#labeller = undefined;
  }

  /** The cluster of each row, without taking the rows in. */
  predict(x: SamplesLike): Int32Array {
    return isEmptyChunk(x) ? new Int32Array() : this.#withUnitRows(x, (Z) => this.#current().ofRows(Z));
  }

  /**
   * The cluster of every row so far, in the order of arrival.
   *
   * @throws If `history` is off. A second pass through `predict` gives the labels then.
   */
  labels(): Int32Array {
    if (!this.#stream.settings.history) {
      throw new LowRankError(
        'INVALID_OPTION',
        'labels() needs the history, and history is false. Pass the rows to predict instead.',
      );
    }
    return this.samples === 0 ? new Int32Array() : this.#current().ofHistory();
  }

  /** The current atoms, a row each. */
  dictionary(): Matrix {
    return Matrix.from((this.#stream.fitted ?? this.#current()).coder.atoms);
  }

  /** The sparse codes of rows, once scaled to length 1, over `dictionary()`. The rows are not taken in. */
  transform(x: SamplesLike): SparseMatrix {
    const { coder } = this.#stream.fitted ?? this.#current();
    const codes = CodeLog.empty(coder.atoms.rows);
    this.#withUnitRows(x, (Z) => coder.encode(Z, (Y) => codes.append(Y)));
    return codes.toSparse();
  }

  /** A checkpoint for `loadModel`. Loading it and going on gives the same bits as never stopping. */
  toJSON(): StoredModel<'online-subspace-clustering'> {
    return store(storedStream, streamFields(this.#stream));
  }

  #current(): Labeller {
    if (this.#labeller) return this.#labeller;
    const { seen, settings } = this.#stream;
    if (seen < settings.clusters) {
      throw new LowRankError(
        'INVALID_SHAPE',
        `The stream has had ${seen} rows, too few for ${settings.clusters} clusters. Push more rows first.`,
      );
    }
    // In the warm-up, a copy is fitted to the rows so far, so that asking changes nothing.
    const stream = this.#stream.fitted ? this.#stream : { ...this.#stream, random: new Random(settings.seed) };
    if (!stream.fitted) finishWarmup(stream);
    this.#labeller = new Labeller(stream, stream.fitted as Fitted);
    return this.#labeller;
  }

  #withUnitRows<Result>(x: SamplesLike, use: (Z: View, names: Named) => Result): Result {
    const { sample, given, settings, columns } = this.#stream;
    const features = sample[0]?.length ?? given.atoms?.cols;
    const source = inspectSamples(x, 'x', features ? { cols: features, columns } : undefined);
    const { rows, cols } = source;
    // All the room is asked for first, so that a chunk cannot fail half-way.
    const kept = Math.min(settings.warmup, this.samples + rows) + settings.period;
    const m = Math.min(settings.atoms, kept);
    requireRoom(rows * (cols + 1) + (kept + 4 * m) * (cols + 2 * m));
    return scoped(() => use(toUnitRows(load(source)), source));
  }
}

export const storedStream: ModelKind<'online-subspace-clustering', OnlineSubspaceClustering> = {
  format: 'online-subspace-clustering',
  version: 2,
  read: (fields) => OnlineSubspaceClustering.resume(readStream(fields)),
};
