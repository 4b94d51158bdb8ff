import { type ContrastivePcaResult, contrastivePca, Matrix, pca } from 'lowrank';
import { type SpliceExample, trainSpliceDetector } from 'lowrank/image';
import { gaussian } from '../../../bench/support/data.js';
import { DIGITS, digitsOnGrass, discriminantAccuracy, mice, SEPARATION } from '../contrast-protocol.js';
import type { DataFolder } from '../data-folder.js';
import type { Paper } from '../paper.js';
import { mapCells, relativeError } from '../protocol.js';

const COMPARED = `${SEPARATION}: PCA; the paper's loading; automatic shrinkage`;
const SPLICING = 'F1 / MCC at the best threshold per image; at 0.1';

function compare(target: Matrix, background: Matrix, labels: ArrayLike<number>, scale: 'none' | 'feature'): string {
  const ratio = (shrinkage?: number): ContrastivePcaResult =>
    contrastivePca(target, background, { method: 'cpca++', scale, shrinkage });
  const fits = [pca(target, { rank: 2, scale }), ratio(1e-6), ratio()];
  return fits.map(({ scores }) => discriminantAccuracy(scores, labels).toFixed(3)).join('; ');
}

function centred(x: Matrix): Matrix {
  const { mean } = pca(x, { rank: 1 });
  return mapCells(x, (value, k) => value - mean[k % x.cols]);
}

/** Images whose fourth channel is the mask. */
function splices(data: DataFolder, name: string): SpliceExample[] {
  const { matrix, shape } = data.array(name);
  const [count, height, width] = shape as number[];
  return Array.from({ length: count }, (_, i) => ({
    image: { data: matrix.row(i), width, height },
    mask: new Matrix(
      height,
      width,
      matrix.row(i).filter((_, k) => k % 4 === 3),
    ),
  }));
}

function localise(training: SpliceExample[], testing: SpliceExample[]): string {
  const { evaluate, overlap } = trainSpliceDetector(training);
  const { bestF1, bestMcc, f1, mcc } = evaluate(testing);
  return `${bestF1.toFixed(3)} / ${bestMcc.toFixed(3)}; ${f1.toFixed(3)} / ${mcc.toFixed(3)} (overlap ${overlap.toFixed(2)})`;
}

export default {
  citation:
    'Salloum and Kuo, "Efficient image splicing localization via contrastive feature extraction", arXiv:1901.07172, 2019',
  method: "contrastivePca(target, background, { method: 'cpca++' }), trainSpliceDetector(examples)",
  experiments: [
    {
      protocol: 'Four synthetic classes in 30 features, 400 + 400 rows, unscaled',
      measure: COMPARED,
      note: 'The printed 3 and 10 are read as deviations. As variances, PCA does not fail',
      run() {
        const labels = Array.from({ length: 400 }, (_, i) => i % 4);
        const block = (k: number): number => Math.floor((k % 30) / 10);
        const target = mapCells(gaussian(400, 30, 1), (noise, k) => {
          const label = labels[Math.floor(k / 30)];
          return [6 * (label >> 1) + noise, 3 * (label % 2) + noise, 10 * noise][block(k)];
        });
        return compare(
          target,
          mapCells(gaussian(400, 30, 2), (noise, k) => [3, 1, 10][block(k)] * noise),
          labels,
          'none',
        );
      },
    },
    {
      protocol:
        'Mice proteins, all 77, standardised: shock-first saline mice against context-first saline controls, by genotype',
      measure: COMPARED,
      run(data) {
        const { x, labels } = mice(data, ['Saline', 'S/C'], true);
        return compare(x, mice(data, ['Saline', 'C/S', 'Control'], true).x, labels, 'feature');
      },
    },
    {
      protocol: `${DIGITS}; unscaled`,
      measure: COMPARED,
      note: 'The paper takes its grass from many photographs',
      run(data) {
        const { target, background, labels } = digitsOnGrass(data);
        return compare(target, background, labels, 'none');
      },
    },
    {
      protocol: 'The same, with only the first 800 background crops',
      measure: COMPARED,
      run(data) {
        const { target, background, labels } = digitsOnGrass(data);
        return compare(target, new Matrix(800, 784, background.data.subarray(0, 800 * 784)), labels, 'none');
      },
    },
    {
      protocol: 'The same digits and 5,000 crops, denoised with three components',
      measure: 'relative error against the clean digits, all centred: input; PCA; cPCA++',
      run(data) {
        const { target, background, digits } = digitsOnGrass(data);
        const plain = pca(target, { rank: 3 });
        const { denoise } = contrastivePca(target, background, { method: 'cpca++', rank: 3, scale: 'none' });
        const estimates = [target, plain.inverseTransform(plain.scores), denoise(target)];
        return estimates.map((x) => relativeError(centred(x), centred(digits)).toFixed(3)).join('; ');
      },
    },
    {
      protocol: 'Splicing: trained on 17 images of CASIA v2, tested on 8 of Columbia with model-labelled masks',
      measure: SPLICING,
      published: '0.359 / 0.385 (overlap 0.93)',
      note: 'Not like for like: the paper uses the whole sets and a trained edge detector, and states no threshold',
      run: (data) => localise(splices(data, 'splice-casia2'), splices(data, 'splice-columbia')),
    },
    {
      protocol: 'Splicing: trained on 4 synthetic splices, tested on 4 made from other photographs',
      measure: SPLICING,
      run(data) {
        const all = splices(data, 'splice-synthetic');
        return localise(all.slice(0, 4), all.slice(4));
      },
    },
    { protocol: 'Splicing: CASIA v2 to Nimble WEB', measure: 'F1 / MCC', published: '0.376 / 0.388' },
    { protocol: 'MHealth sensors, and single-cell RNA', measure: 'plots' },
  ],
} satisfies Paper;
