import { allocateVector, scoped } from '../../wasm/arena.js';
import { engine } from '../../wasm/engine.js';
import { DEVIATION, type Lesson, rankOf, type Subspace, TALLIED_ROWS } from './subspace.js';

/** One row on its way through the model, in the model's units. It is used again for the next, to spare allocations. */
export class Row {
  /** NaN where a cell is missing. */
  readonly x: Float64Array;
  /** 1 for a known cell that may help to explain the others. */
  readonly trusted: Float64Array;
  readonly fit: Float64Array;
  /** What a miss is divided by to give a score. */
  readonly spread: Float64Array;
  /** The signed scores. */
  readonly z: Float64Array;
  /** 1 for a known cell that its column may learn from. */
  readonly learns: Float64Array;
  /** w, and then E[w·wᵀ]. */
  moments = new Float64Array();

  constructor(cols: number) {
    [this.x, this.trusted, this.fit, this.spread, this.z, this.learns] = Array.from(
      { length: 6 },
      () => new Float64Array(cols),
    );
  }
}

/** Judges `row.x`. Then, if `decide` has set `row.learns` and says so, the model takes a step towards it. */
export function judgeAndLearn(model: Subspace, row: Row, decide: () => boolean): Lesson | undefined {
  const [d, r] = [row.x.length, rankOf(model)];
  if (row.moments.length !== r * (r + 1)) row.moments = new Float64Array(r * (r + 1));
  return scoped(() => {
    const [deviation, basis] = [copyIn(model.noise.row(DEVIATION)), copyIn(model.basis.data)];
    const [fit, spread, moments] = [room(d), room(d), room(r * (r + 1))];
    const work = room((2 * r + 4) * (d + r) + r * (r + 1));
    engine().kernels.judgeRow(d, r, copyIn(row.x), copyIn(row.trusted), deviation, basis, fit, spread, moments, work);
    copyOut(row.fit, fit);
    copyOut(row.spread, spread);
    copyOut(row.moments, moments);

    // The basis is itself an estimate, whose error grows with w.
    let reach = 1;
    for (let k = 0; k < r; k++) reach += row.moments[k] * row.moments[k];
    const widening = Math.sqrt(1 + Math.min(reach / Math.min(model.age, model.memory), 3));
    for (let j = 0; j < d; j++) {
      row.spread[j] *= widening;
      row.z[j] = (row.x[j] - row.fit[j]) / row.spread[j];
    }
    if (!decide()) return undefined;

    const [z, learns, tally] = [copyIn(row.z), copyIn(row.learns), room(2)];
    const [noise, trend] = [copyIn(model.noise.data), copyIn(model.trend.data)];
    const turn = 1 / (TALLIED_ROWS * Math.max(model.energy, 1));
    engine().kernels.learnRow(d, r, z, learns, moments, model.memory, turn, noise, basis, trend, tally, work);
    copyOut(model.noise.data, noise);
    copyOut(model.basis.data, basis);
    copyOut(model.trend.data, trend);
    model.age++;
    return { agreement: engine().f64[tally / 8], energy: engine().f64[tally / 8 + 1] };
  });
}

const room = (length: number): number => allocateVector(length).address;

function copyIn(values: Float64Array): number {
  const address = room(values.length);
  engine().f64.set(values, address / 8);
  return address;
}

function copyOut(values: Float64Array, address: number): void {
  values.set(engine().f64.subarray(address / 8, address / 8 + values.length));
}
