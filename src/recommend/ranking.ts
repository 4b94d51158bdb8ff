/** The score of an item that is not to be given. */
export const BARRED = Number.NEGATIVE_INFINITY;

/** The `count` best items that someone likes. Ties go to the more popular. */
export function bestItems(scores: Float64Array, popularity: Int32Array, count: number): number[] {
  const best: number[] = [];
  let least = BARRED;
  let leastPopular = Number.POSITIVE_INFINITY;
  const trim = (): void => {
    best.sort((a, b) => scores[b] - scores[a] || popularity[b] - popularity[a] || a - b);
    best.length = Math.min(best.length, count);
  };
  for (let j = 0; j < scores.length; j++) {
    if (scores[j] < least || (scores[j] === least && popularity[j] <= leastPopular) || popularity[j] === 0) continue;
    if (best.push(j) < 2 * count) continue;
    trim();
    least = scores[best[count - 1]];
    leastPopular = popularity[best[count - 1]];
  }
  trim();
  return best;
}
