import { type ContrastivePcaResult, contrastivePca, contrastiveViews, type Matrix } from 'lowrank';
import { DIGITS, digitsOnGrass, discriminantAccuracy, mice, SEPARATION } from '../contrast-protocol.js';
import type { DataFolder } from '../data-folder.js';
import type { Paper } from '../paper.js';

const ONE = 'Mice proteins, Figure 1: shock-first saline mice against context-first saline controls, by genotype';
const THREE = 'Mice proteins, Figure 2: context-first saline mice against three trisomic groups, by genotype';
const MEASURE = `${SEPARATION} (multipliers)`;

const controls = (data: DataFolder): Matrix => mice(data, ['Saline', 'C/S', 'Control']).x;

function trisomic(data: DataFolder): Matrix[] {
  return ['Memantine S/C', 'Memantine C/S', 'Saline S/C'].map((group) => mice(data, ['Ts65Dn', ...group.split(' ')]).x);
}

function report(fits: ContrastivePcaResult[], labels: ArrayLike<number>): string {
  const describe = ({ scores, multipliers }: ContrastivePcaResult): string =>
    `${discriminantAccuracy(scores, labels).toFixed(3)} (${Array.from(multipliers, (value) => Number(value.toFixed(5))).join(', ')})`;
  return fits.map(describe).join('; ');
}

export default {
  citation: 'Tu, Foss and Zhao, "Capturing patterns of variation unique to a specific dataset", 2021',
  method: 'contrastivePca(target, backgrounds)',
  experiments: [
    {
      protocol: ONE,
      measure: MEASURE,
      run(data) {
        const { x, labels } = mice(data, ['Saline', 'S/C']);
        return report([contrastivePca(x, controls(data))], labels);
      },
    },
    {
      protocol: 'The same, with `contrastiveViews`: PCA, then cPCA at three chosen alphas',
      measure: MEASURE,
      run(data) {
        const { x, labels } = mice(data, ['Saline', 'S/C']);
        return report(contrastiveViews(x, controls(data)), labels);
      },
    },
    {
      protocol: THREE,
      measure: MEASURE,
      run(data) {
        const { x, labels } = mice(data, ['Saline', 'C/S']);
        return report([contrastivePca(x, trisomic(data))], labels);
      },
    },
    {
      protocol: 'The same, with each background alone, and then with all three pooled',
      measure: MEASURE,
      note: 'Keeping the backgrounds apart wins, as in the paper, but narrowly',
      run(data) {
        const { x, labels } = mice(data, ['Saline', 'C/S']);
        const groups = trisomic(data).map((group) => group.toArray());
        return report(
          [...groups, groups.flat()].map((background) => contrastivePca(x, background)),
          labels,
        );
      },
    },
    {
      protocol: `${DIGITS}. PCA, cPCA at alpha 2, and UCA`,
      measure: MEASURE,
      note: 'Not an experiment of this paper: it follows Abid et al., who used many photographs',
      run(data) {
        const { target, background, labels } = digitsOnGrass(data);
        return report(
          [{ alpha: 0 }, { alpha: 2 }, { method: 'uca' as const }].map((options) =>
            contrastivePca(target, background, options),
          ),
          labels,
        );
      },
    },
    { protocol: 'KDEF faces: the eigenfaces of one emotion against the others', measure: 'pictures' },
  ],
} satisfies Paper;
