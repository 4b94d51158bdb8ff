import { type Command, Option } from 'commander';
import { describe } from '../../core/errors.js';
import { count, integer } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { spectrumFigure } from '../../plot/figures/spectrum.js';
import type { PcaModel, PcaOptions } from '../../reduce/index.js';
import { SCALES } from '../../stats/standardize.js';
import { percent, present } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { numberFlag } from '../flags.js';
import { addInputFlags, describeInput, excluding, type InputFlags, naming, readInput, TABLE_HELP } from '../input.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import {
  addProjectionFlags,
  groupsOf,
  heaviestColumns,
  loadingsSection,
  type ProjectionFlags,
  scoresSection,
  writeProjection,
} from '../projection.js';
import { columnNamesOf, type Samples, withoutHoles } from '../samples.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, InputFlags, ModelFlags, ProjectionFlags, PcaOptions {}

const USUAL_RANK = 10;

export function pca(program: Command): void {
  const command = defineCommand(program, 'pca', {
    summary: 'find the directions along which the rows vary most',
    description: 'Finds the principal components of a table, and the score of each row along them.',
    writes: "the scores, beside the table's text",
    examples: [
      'lowrank pca wines.csv --scale feature --group region --report wines.html',
      'lowrank pca new-wines.csv --model wines.json -o scores.csv',
    ],
  })
    .argument('[file]', TABLE_HELP, '-')
    .option('--rank <count>', `how many components (default: up to ${USUAL_RANK})`, numberFlag(count))
    .addOption(new Option('--scale <what>', 'what gets a variance of 1; by default none').choices(SCALES))
    .option('--seed <integer>', 'seeds the random choices (default: 0)', numberFlag(integer))
    .action(run);
  addProjectionFlags(command);
  addModelFlags(command, 'score the rows', ['rank', 'scale', 'seed']);
  addInputFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  await checkOutputs(flags, [file], { output: 'table', loadings: 'table' });
  const saved = await readModel(flags, 'pca');
  const read = await readInput(file, excluding(flags, flags.group), saved.columns);
  const groups = groupsOf(read, flags);
  const work = new Work(flags);
  const input = await withoutHoles(read, flags, work);
  const { matrix } = input;

  const { rank = Math.min(USUAL_RANK, matrix.rows, matrix.cols), scale, seed } = flags;
  const { model } = saved;
  const result = model
    ? { ...model, scores: naming(file, () => model.transform(matrix)) }
    : await work.run('pca', matrix.data.length, matrix, { rank, scale, seed });
  const { scores, components, variances, explained } = result;
  const names = Array.from(variances, (_, k) => `PC${k + 1}`);
  await writeProjection(flags, input, result, names);
  await writeModel(flags, result, input.columns);

  const table = names.map((component, k) => ({
    component,
    variance: variances[k],
    'share (%)': Number((100 * explained[k]).toFixed(1)),
    'heaviest columns': heaviestColumns(input, components.row(k)),
  }));
  const held = percent(explained.reduce((sum, share) => sum + share, 0));
  await present(flags, {
    title: `Principal components of ${input.name}`,
    summary: [
      describeInput(read),
      `${model ? 'Applied' : 'Found'} ${plural(names.length, 'component')}, with ${held} of the variance${model ? ' of the rows that were fitted' : ''}.`,
    ],
    table: table.slice(0, USUAL_RANK),
    notes: input.notes,
    warnings: model || scale ? [] : warnOfUnits(input, result),
    hint: 'To write the scores, add -o FILE. To see them, add --report FILE.',
    written: [flags.output, flags.loadings, flags.saveModel],
    json: () => ({
      rows: matrix.rows,
      cols: matrix.cols,
      columns: columnNamesOf(input),
      variances,
      explained,
      components,
      scores,
    }),
    sections: () => [
      scoresSection(input, result, groups),
      loadingsSection(input, result),
      {
        title: 'Spectrum',
        caption: 'How much of the variance lies along each component.',
        figure: spectrumFigure(result),
      },
      { title: 'Components', table },
    ],
  });
}

/** A first component that is one column, and nearly all the variance, mostly shows that the column has small units. */
function warnOfUnits({ columnName }: Samples, { components, explained }: PcaModel): string[] {
  const col = components.row(0).findIndex((weight) => Math.abs(weight) > 0.99);
  if (col < 0 || explained[0] < 0.9 || components.cols === 1) return [];
  return [
    `Nearly all the variance is that of ${describe(columnName(col))}. If the columns have different units, add --scale feature.`,
  ];
}
