// npm run reproduce -- DATA_FOLDER [FILE…]
// Runs the experiments in papers/ and rewrites their figures in docs/papers. Given file names, only theirs.

import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AbsentData, DataFolder } from './data-folder.js';
import { listFigures } from './figures.js';
import type { Experiment, Paper } from './paper.js';

const PAGES = 'docs/papers';

const [folder, ...chosen] = process.argv.slice(2);
const names = readdirSync(new URL('papers/', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
if (!folder || !existsSync(folder) || chosen.some((name) => !names.includes(name))) {
  console.error(`Usage: npm run reproduce -- DATA_FOLDER [${names.join(' | ')}]…`);
  process.exit(2);
}
const data = new DataFolder(folder);

function ourFigure(experiment: Experiment): string {
  try {
    const figure = experiment.run?.(data) ?? 'not run';
    if (typeof figure === 'string') return figure;
    return figure !== 0 && Math.abs(figure) < 1e-3 ? figure.toExponential(1) : String(Number(figure.toPrecision(4)));
  } catch (error) {
    if (error instanceof AbsentData) return `not run: no ${error.message}`;
    throw error;
  }
}

function runPaper({ citation, experiments }: Paper): string {
  console.log(`\n${citation}`);
  const figures = experiments.map((experiment) => {
    const ours = ourFigure(experiment);
    console.log(`${experiment.protocol}: ${ours}`);
    return { ...experiment, ours };
  });
  return listFigures(figures);
}

/** Where a file's figures stand in a page: from the comment that names it to the end of the list below. */
const placeOf = (name: string): RegExp => new RegExp(`^.*<!-- ${name} -->\n(\n(?:[- ] .*\n)+)?`, 'm');

function pageOf(name: string): string {
  const pages = readdirSync(PAGES).map((file) => join(PAGES, file));
  const page = pages.find((path) => placeOf(name).test(readFileSync(path, 'utf8')));
  if (!page) throw new Error(`No page in ${PAGES} has a line <!-- ${name} --> to mark the place of its figures.`);
  return page;
}

// Each list is written as soon as it is measured, so a long run can be stopped, or split among processes.
for (const name of chosen.length > 0 ? chosen : names) {
  const page = pageOf(name);
  const paper: Paper = (await import(`./papers/${name}.js`)).default;
  const text = `\`${paper.method}\` <!-- ${name} -->\n\n${runPaper(paper)}\n`;
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(placeOf(name), () => text),
  );
}
