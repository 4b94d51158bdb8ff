import { LowRankError } from '../../core/errors.js';
import { copyCells, describeCell, isEmptyChunk } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { aboutColumns, describePlaces, type Notice, type NoticeCode, type Noticed } from '../../core/notices.js';
import { checkOptions, checkRank, count, integer, type Rules } from '../../core/options.js';
import { inspectSamples, type Named, namesOf, type SampleSource, type SamplesLike } from '../../core/samples.js';
import { type ModelKind, type StoredModel, store } from '../../core/stored.js';
import { requireRoom } from '../../wasm/arena.js';
import { memoryRule, readStream, streamFields } from './checkpoint.js';
import { type Fault, faultOf, hasNeverVaried } from './faults.js';
import { Row } from './kernels.js';
import { mostRankFor } from './start.js';
import { advance, judge, OUTLYING, type Stream, startStream } from './stream.js';
import { rankOf } from './subspace.js';

export interface OnlineRobustPcaOptions {
  /** An upper bound on the rank, which is found from the data and may grow. It never exceeds half of the columns. */
  rank?: number;
  /** About how many rows the model remembers. By default it follows how fast the data drift. `Infinity` freezes it. */
  memory?: number;
  /** Seeds the random choices of the first fit. Default 0. */
  seed?: number;
}

/** Each matrix has a row for each row that was given, and the model's columns. */
export interface JudgedRows extends Named {
  /** What each cell should be, the missing ones included. */
  lowRank: Matrix;
  /** x − lowRank where the score is above 3.5, and 0 elsewhere. */
  sparse: Matrix;
  /** How far each cell lies from what the rest of its row predicts, in deviations. 0 for a missing cell. */
  scores: Matrix;
  /** The length of each row of `sparse`, in deviations. */
  rowScores: Float64Array;
}

export interface PushedRows extends JudgedRows {
  /** Each lasting fault comes twice: in the push that shows it, and with its `end` in the push that shows that. */
  faults: Fault[];
}

export const ONLINE_RULES: Rules<OnlineRobustPcaOptions> = { rank: count, memory: memoryRule, seed: integer };
export const FEWEST_FIRST_ROWS = 10;
/** With fewer first rows, deviations are off by a fifth or more. */
const ENOUGH_FIRST_ROWS = 50;
/** Of fewer columns, none can be told from the rest. */
const ENOUGH_COLUMNS = 3;
/** The first fit's working memory, in matrices the size of its rows. */
const COPIES = 7;

/** A stream that `loadModel` has read, on its way into the constructor. */
class Resumed {
  constructor(readonly stream: Stream) {}
}

/**
 * Robust PCA of a stream: judges each row as it arrives, in constant memory, and follows what is normal as it drifts.
 * Columns may have any units, and cells may be missing. The results do not depend on how the stream is cut into pushes.
 *
 * @example
 * const row = (t) => [1, 2, 3, 4, 5, 6].map((gain) => gain * Math.sin(t) + Math.sin(t * t * gain) / 100);
 * const stream = new OnlineRobustPca(Array.from({ length: 200 }, (_, t) => row(t)));
 * Math.round(stream.push([row(200).with(2, row(200)[2] + 7)]).sparse.get(0, 2)); // 7
 */
export class OnlineRobustPca implements Named, Noticed {
  readonly format = 'online-robust-pca';
  /** Reasons to doubt the first fit. A checkpoint does not keep them. */
  readonly warnings: string[];
  readonly notices: Notice[];
  readonly #stream: Stream;
  readonly #row: Row;

  /**
   * @param firstRows - Ordinary rows to start from, of which a few cells may be wrong. 200 work well.
   * @throws If there are fewer than 10, a cell is infinite or not a number, or an option is unknown or out of range.
   */
  constructor(firstRows: SamplesLike, options: OnlineRobustPcaOptions = {}) {
    this.notices = [];
    this.#stream = firstRows instanceof Resumed ? firstRows.stream : begin(firstRows, options, this.notices);
    this.#row = new Row(this.#stream.histories.length);
    this.warnings = this.notices.map(({ message }) => message);
  }

  get columns(): readonly string[] | undefined {
    return this.#stream.columns;
  }

  /** How many rows there have been, the first ones included. */
  get samples(): number {
    return this.#stream.seen;
  }

  get rank(): number {
    return rankOf(this.#stream.model);
  }

  /** About how many rows the model now remembers. */
  get memory(): number {
    return this.#stream.model.memory;
  }

  /** The faults that have not ended. */
  get faults(): Fault[] {
    const { histories, changed, unrestFrom } = this.#stream;
    const faults = histories.flatMap((history, j) => (history.fault ? [this.#named(faultOf(history, j))] : []));
    return changed ? [...faults, { kind: 'changed', start: unrestFrom }] : faults;
  }

  /**
   * Judges each row by those before it, and then learns from it.
   *
   * @throws If a cell is infinite or not a number, or the columns differ from the first rows'. The whole chunk is then
   *   refused, and the state is as it was.
   */
  push(rows: SamplesLike): PushedRows {
    const faults: Fault[] = [];
    const result = this.#judge(rows, (cells, judged) => advance(this.#stream, cells, this.#row, judged, faults));
    return Object.assign(result, { faults: faults.map((fault) => this.#named(fault)) });
  }

  /** Judges rows by the present model, without taking them in. */
  transform(rows: SamplesLike): JudgedRows {
    return this.#judge(rows, (cells, judged) => {
      judge(this.#stream, cells, this.#row);
      judged();
    });
  }

  /** A checkpoint for `loadModel`. Loading it and going on gives the same bits as never stopping. */
  toJSON(): StoredModel<'online-robust-pca'> {
    return store(storedOnlineRobustPca, streamFields(this.#stream));
  }

  #named(fault: Fault): Fault {
    return this.columns && fault.column !== undefined ? { ...fault, name: this.columns[fault.column] } : fault;
  }

  #judge(rows: SamplesLike, take: (cells: Float64Array, judged: () => void) => void): JudgedRows {
    const { columns } = this;
    const { fit, z } = this.#row;
    const d = z.length;
    // The cells become the sparse part in place, once their row has been taken in.
    const sparse = isEmptyChunk(rows) ? new Matrix(0, d) : cellsOf(inspectSamples(rows, 'rows', { cols: d, columns }));
    const n = sparse.rows;
    const result = { lowRank: new Matrix(n, d), sparse, scores: new Matrix(n, d), rowScores: new Float64Array(n) };
    const [lowRank, scores] = [result.lowRank.data, result.scores.data];
    for (let i = 0, at = 0; i < n; i++, at += d) {
      const cells = n === 1 ? sparse.data : sparse.row(i);
      take(cells, () => {
        const { centre, scale } = this.#stream.model;
        for (let j = 0; j < d; j++) {
          lowRank[at + j] = withinDoubles((fit[j] + centre[j]) * scale[j]);
          scores[at + j] = Math.abs(z[j]) || 0;
        }
      });
      let squares = 0;
      for (let j = 0; j < d; j++) {
        const score = scores[at + j];
        cells[j] = score > OUTLYING ? withinDoubles(cells[j] - lowRank[at + j]) : 0;
        if (score > OUTLYING) squares += score * score;
      }
      result.rowScores[i] = Math.sqrt(squares);
    }
    return columns ? Object.assign(result, { columns }) : result;
  }
}

export const storedOnlineRobustPca: ModelKind<'online-robust-pca', OnlineRobustPca> = {
  format: 'online-robust-pca',
  version: 1,
  read: (fields) => new OnlineRobustPca(new Resumed(readStream(fields)) as never),
};

const withinDoubles = (value: number): number => Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));

function begin(firstRows: SamplesLike, options: OnlineRobustPcaOptions, notices: Notice[]): Stream {
  checkOptions(options, ONLINE_RULES, 'OnlineRobustPca');
  const source = inspectSamples(firstRows, 'firstRows');
  const { rank = source.cols, memory, seed } = options;
  checkRank(options.rank, source);
  if (source.rows < FEWEST_FIRST_ROWS) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `firstRows holds ${source.rows}, but it takes at least ${FEWEST_FIRST_ROWS} rows to tell what is normal. 200 work well.`,
    );
  }
  requireRoom(COPIES * source.rows * source.cols);
  const stream = startStream(cellsOf(source), { mostRank: Math.min(rank, mostRankFor(source.cols)), memory, seed });
  notices.push(...source.notices, ...doubtsAbout(stream, source));
  return { ...stream, ...namesOf(source) };
}

function cellsOf(source: SampleSource): Matrix {
  const { name, rows, cols, columns } = source;
  const cells = new Matrix(rows, cols);
  const { data } = cells;
  copyCells(source, data, 0);
  for (let k = 0; k < data.length; k++) {
    if (Math.abs(data[k]) !== Number.POSITIVE_INFINITY) continue;
    const cell = describeCell(name, Math.floor(k / cols), columns?.[k % cols] ?? k % cols);
    throw new LowRankError('NOT_FINITE', `${cell} is ${data[k]}. Replace it with a finite number.`);
  }
  return cells;
}

function doubtsAbout({ histories }: Stream, { rows, cols, columns }: SampleSource): Notice[] {
  const about = (code: NoticeCode, has: (j: number) => boolean, say: (places: string) => string): Notice[] => {
    const places = aboutColumns([...histories.keys()].filter(has), columns);
    return places.columns?.length ? [{ code, message: say(describePlaces(places)), ...places }] : [];
  };
  const notices = [
    ...about(
      'EMPTY_COLUMNS',
      (j) => histories[j].gap === rows,
      (places) => `The first rows have no known cell in ${places}. Nothing is judged there until readings have come.`,
    ),
    ...about(
      'CONSTANT_COLUMNS',
      (j) => hasNeverVaried(histories[j]),
      (places) =>
        `The first rows never vary in ${places}. That is taken as normal, and a value over a tenth away as wrong.`,
    ),
  ];
  if (rows < ENOUGH_FIRST_ROWS)
    notices.push({ code: 'FEW_ROWS', message: `${rows} first rows are few, so the early scores are rough.` });
  if (cols < ENOUGH_COLUMNS) {
    const message = `With fewer than ${ENOUGH_COLUMNS} columns, a wrong cell cannot be told from a real change.`;
    notices.push({ code: 'FEW_COLUMNS', message });
  }
  return notices;
}
