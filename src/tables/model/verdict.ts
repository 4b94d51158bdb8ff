/** What the committee makes of some rows. All but `misfit` have an entry for each cell, row after row. */
export interface Verdict {
  /** That the cell is wrong. */
  probability: Float64Array;
  /** A number's prediction in standard units, or the likeliest level. */
  expected: Float64Array;
  /** A number's deviation in standard units, or the probability of the likeliest level. */
  deviation: Float64Array;
  /** A level's own probability. For a number, its density. */
  density: Float64Array;
  /** 1 for a hole, and for a cell that is not trusted to predict the others. */
  aside: Int32Array;
  /** For each row, the logarithm of how far its trusted numbers lie from the model: about 0 as a rule. */
  misfit: Float64Array;
}

export function emptyVerdict(rows: number, width: number): Verdict {
  const cells = (): Float64Array => new Float64Array(rows * width);
  const [aside, misfit] = [new Int32Array(rows * width), new Float64Array(rows)];
  return { probability: cells(), expected: cells(), deviation: cells(), density: cells(), aside, misfit };
}

/** Copies a verdict on some rows into one on more, from row `top` down. */
export function placeVerdict(whole: Verdict, part: Verdict, top: number): void {
  const width = part.aside.length / part.misfit.length;
  for (const key of ['probability', 'expected', 'deviation', 'density', 'aside'] as const)
    whole[key].set(part[key], top * width);
  whole.misfit.set(part.misfit, top);
}

/** Copies row k of `part` to row `rows[k]` of `whole`. */
export function scatterVerdict(whole: Verdict, part: Verdict, rows: ArrayLike<number>): void {
  const width = part.aside.length / part.misfit.length;
  for (const key of ['probability', 'expected', 'deviation', 'density', 'aside'] as const) {
    const [from, to] = [part[key], whole[key]];
    for (let k = 0; k < rows.length; k++) for (let j = 0; j < width; j++) to[rows[k] * width + j] = from[k * width + j];
  }
  for (let k = 0; k < rows.length; k++) whole.misfit[rows[k]] = part.misfit[k];
}
