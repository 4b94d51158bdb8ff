// Public tables, from the package's examples.

import type { Sample } from '../job.js';
import { servedFile } from './support.js';

const FILE = 'Data_Cortex_Nuclear.csv';
const CREDIT = 'Higuera, Gardiner and Cios, PLoS ONE 10(6), 2015, by way of the UCI repository; CC BY 4.0.';

export const mice: Sample = {
  name: 'Mouse proteins',
  about: `Real levels of 77 proteins in 1,080 samples. ${CREDIT}`,
  files: async () => [await servedFile(FILE)],
};

export const shockedMice: Sample = {
  name: 'Mouse proteins',
  about: `Real mice with and without trisomy, shocked first, against controls that explored first. Rows from ${CREDIT}`,
  settings: { background: 'Behavior = C/S', group: 'Genotype' },
  async files() {
    const [header, ...lines] = (await (await servedFile(FILE)).text()).split(/\r?\n/);
    const kept = lines.filter((line) => /,(c-SC-s|t-SC-s|c-CS-s)$/.test(line));
    return [new File([[header, ...kept, ''].join('\n')], 'mice.csv')];
  },
};

export const penguins: Sample = {
  name: 'Penguins',
  about: 'Real measurements, with a few errors planted. Gorman, Williams and Fraser, PLoS ONE 9(3), 2014; CC0.',
  files: async () => [await servedFile('penguins.csv')],
};
