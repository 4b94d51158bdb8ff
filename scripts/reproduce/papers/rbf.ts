import { completeMatrix, compressivePcp, Matrix, randomProjection, robustPca } from 'lowrank';
import { matmul, truncatedSvd } from 'lowrank/linalg';
import type { DataFolder } from '../data-folder.js';
import { pickRows } from '../data-folder.js';
import type { Paper } from '../paper.js';
import { corrupt, mapCells, randomLowRank, relativeError } from '../protocol.js';
import { MOVIELENS, ratingsError } from './completion.js';

const hide = (x: Matrix, share: number): Matrix => corrupt(x, share, () => Number.NaN, 2);
const spike = (x: Matrix, share: number): Matrix =>
  corrupt(x, share, (value, random) => value + 20 * random.uniform() - 10);

function removeText(data: DataFolder, mask: number): string {
  const crop = (x: Matrix): Matrix => Matrix.from(x.toArray().map((row) => row.slice(0, 222)));
  const { u, s, vt } = truncatedSvd(crop(data.matrix('set12/cameraman')), { rank: 10 });
  const truth = matmul(
    mapCells(u, (value, k) => (value * s[k % 10]) / 255),
    vt,
  );
  const text = data.matrix('text-masks').row(mask);
  const x = hide(
    mapCells(truth, (value, k) => (text[k] > 0 ? 1 : value)),
    0.3,
  );
  const { lowRank, sparse } = robustPca(x, { method: 'rbf', rank: 20, lambda: 1 / 16 });
  const seen = [...x.data.keys()].filter((k) => !Number.isNaN(x.data[k]));
  const area = areaUnderCurve(seen.map((k) => ({ score: Math.abs(sparse.data[k]), positive: text[k] > 0 })));
  return `${relativeError(lowRank, truth).toFixed(3)}; ${area.toFixed(3)}`;
}

/** The chance that a positive scores above a negative, with ties counted as half. */
function areaUnderCurve(cases: { score: number; positive: boolean }[]): number {
  const tallies = new Map<number, [negatives: number, positives: number]>();
  for (const { score, positive } of cases.sort((a, b) => a.score - b.score)) {
    const tally = tallies.get(score) ?? [0, 0];
    tally[Number(positive)]++;
    tallies.set(score, tally);
  }
  let [below, wins] = [0, 0];
  for (const [negatives, positives] of tallies.values()) {
    wins += positives * (below + negatives / 2);
    below += negatives;
  }
  return wins / (below * (cases.length - below));
}

const FACE_OPTIONS = { rank: 10, tolerance: 1e-4 };

/** The distance of a reconstruction from the low-rank part of the complete faces. */
function reconstructFaces(data: DataFolder, reconstruct: (faces: Matrix) => Matrix): number {
  const faces = pickRows(data.matrix('yaleb-48x42'), [...Array(64).keys()]);
  return relativeError(reconstruct(faces), robustPca(faces, { method: 'rbf', ...FACE_OPTIONS }).lowRank);
}

function fromMeasurements(x: Matrix, share: number, options: { rank: number; tolerance?: number }): Matrix {
  const operator = randomProjection(x.rows, x.cols, Math.round(share * x.rows * x.cols));
  return compressivePcp(operator.forward(x), operator, options).lowRank;
}

export default {
  citation:
    'Shang, Liu, Tong, Cheng and Cheng, "Structured low-rank matrix factorization with missing and grossly corrupted observations", preprint',
  method: "robustPca(x, { method: 'rbf', rank }), compressivePcp, completeMatrix(x, { method: 'rbf', rank })",
  experiments: [
    ...[0.3, 0.6].map((missing) => ({
      protocol: `200 × 200, rank 5, bound 10; errors uniform on ±10 in 10% of the cells; ${100 * missing}% missing`,
      measure: 'relative error',
      run() {
        const truth = randomLowRank(200, 200, 5);
        return relativeError(robustPca(hide(spike(truth, 0.1), missing), { method: 'rbf', rank: 10 }).lowRank, truth);
      },
    })),
    ...[0.75, 0.5].map((share) => ({
      protocol: `100 × 100, rank 3, bound 6; errors uniform on ±10 in 5% of the cells; measurements for ${100 * share}%`,
      measure: 'relative error',
      run() {
        const truth = randomLowRank(100, 100, 3);
        return relativeError(fromMeasurements(spike(truth, 0.05), share, { rank: 6 }), truth);
      },
    })),
    ...['thin', 'bold'].map((weight, mask) => ({
      protocol: `Cameraman cut to 256 × 222 and rank 10, under ${weight} white text; 30% missing; bound 20, λ = 1/16`,
      measure: 'relative error; area under the ROC curve of the text',
      published: '0.1844; 0.9227',
      note: "Not the paper's picture or text. Bold text is itself nearly low-rank.",
      run: (data: DataFolder) => removeText(data, mask),
    })),
    {
      protocol: 'Airport, the 20 labelled frames; 10% missing; bound 2; foreground is a known pixel with |S| > 25',
      measure: 'intersection over union',
      run(data) {
        const [x, masks] = [hide(data.matrix('airport-20'), 0.1), data.matrix('airport-20-masks')];
        const { sparse } = robustPca(x, { method: 'rbf', rank: 2, tolerance: 1e-4 });
        const votes = sparse.data.map((error, k) =>
          Number.isNaN(x.data[k]) ? 0 : Number(Math.abs(error) > 25) + Number(masks.data[k] > 0),
        );
        return votes.filter((vote) => vote === 2).length / votes.filter((vote) => vote > 0).length;
      },
    },
    {
      protocol: 'Extended Yale B, the first 64 images at 48 × 42; bound 10; 40% missing',
      measure: 'distance from the result on all the pixels',
      run: (data) =>
        reconstructFaces(data, (faces) => robustPca(hide(faces, 0.4), { method: 'rbf', ...FACE_OPTIONS }).lowRank),
    },
    {
      protocol: 'The same faces, from measurements for 75% of the pixels',
      measure: 'distance from the result on all the pixels',
      run: (data) => reconstructFaces(data, (faces) => fromMeasurements(faces, 0.75, FACE_OPTIONS)),
    },
    {
      protocol: `${MOVIELENS}; bound 5`,
      measure: 'RMSE',
      published: '0.9393',
      note: "The paper's figure is on MovieLens 100K, which may not be passed on. The two are not comparable.",
      run: (data) => ratingsError(data, (known) => completeMatrix(known, { method: 'rbf', rank: 5 })),
    },
  ],
} satisfies Paper;
