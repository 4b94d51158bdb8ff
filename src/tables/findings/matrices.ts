// A verdict as matrices as wide as the table, in its own units.

import { Matrix } from '../../core/matrix.js';
import { numberIn } from '../../core/table/cells.js';
import { log } from '../../linalg/dense/scalar.js';
import { widthOf } from '../columns/schema.js';
import { centreOf, wideningOf } from '../model/calibration.js';
import type { Subject } from '../subject.js';

/** The table's numbers and dates, with NaN for all else. */
export function valuesOf({ table, places, frame }: Subject): Matrix {
  const cols = table.columns.length;
  const matrix = new Matrix(table.rows, cols);
  matrix.data.fill(Number.NaN);
  table.cells.forEach((cells, col) => {
    const values = frame.values[places.indexOf(col)] ?? (table.columns[col].role === 'id' ? cells : []);
    for (let row = 0; row < values.length; row++) matrix.data[row * cols + col] = numberIn(values[row]);
  });
  return matrix;
}

export interface CellMatrices {
  scores: Matrix;
  probabilities: Matrix;
  expected: Matrix;
}

export function cellMatrices({ fit, table, places, frame, verdict }: Subject): CellMatrices {
  const [rows, cols, width] = [table.rows, table.columns.length, widthOf(fit.schema)];
  const [scores, probabilities, expected] = [0, 1, 2].map(() => new Matrix(rows, cols));
  expected.data.fill(Number.NaN);
  fit.schema.profiles.forEach(({ variable, constant, date }, column) => {
    const [number, values] = [fit.schema.numbers[variable], frame.values[column] as Float64Array];
    if (variable < 0) {
      for (let to = places[column]; to >= 0 && to < expected.data.length; to += cols) expected.data[to] = constant;
      return;
    }
    const calibration = fit.calibrations[variable];
    const widening = number ? wideningOf(calibration) : 0;
    for (let row = 0, at = variable, to = places[column]; row < rows; row++, at += width, to += cols) {
      const centre = number ? centreOf(number, calibration, verdict, at) : 0;
      if (number)
        expected.data[to] = Math.min(Math.max(number.centre + number.spread * centre, number.min), number.max);
      if (Number.isNaN(frame.x[at]) || date) continue;
      probabilities.data[to] = verdict.probability[at];
      // A level scores as the normal deviate that is as much less likely than the best.
      const score = number
        ? Math.abs(values[row] / number.spread - number.centre / number.spread - centre) /
          (widening * verdict.deviation[at])
        : Math.sqrt(Math.max(2 * log(verdict.deviation[at] / (verdict.density[at] + 1e-12)), 0));
      scores.data[to] = Math.min(score, Number.MAX_VALUE);
    }
  });
  return { scores, probabilities, expected };
}

/** The root mean square of each row's scores, over its cells that are judged. */
export function rowScoresOf({ fit, places, frame }: Subject, scores: Matrix): Float64Array {
  const width = widthOf(fit.schema);
  const judged = fit.schema.profiles.flatMap(({ variable, known, date }, column) =>
    known > 0 && !date ? [{ variable, column }] : [],
  );
  return new Float64Array(scores.rows).map((_, row) => {
    let [largest, squares, count] = [1, 0, 0];
    for (const { column } of judged) largest = Math.max(largest, scores.data[row * scores.cols + places[column]]);
    for (const { variable, column } of judged) {
      const score = scores.data[row * scores.cols + places[column]] / largest;
      squares += score * score;
      count += Number(
        score > 0 || !Number.isNaN(variable < 0 ? frame.values[column]?.[row] : frame.x[row * width + variable]),
      );
    }
    return count && largest * Math.sqrt(squares / count);
  });
}
