import { type Command, Option } from 'commander';
import { count, integer } from '../../core/options.js';
import { reduceFile, USUAL_RANK } from '../../jobs/pca.js';
import { columnNamesOf } from '../../jobs/samples/samples.js';
import { spectrumFigure } from '../../plot/figures/spectrum.js';
import type { PcaOptions } from '../../reduce/index.js';
import { SCALES } from '../../stats/standardize.js';
import { present } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { numberFlag } from '../flags.js';
import { addInputFlags, type InputFlags, noting, readNamed, TABLE_HELP } from '../input.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import { addProjectionFlags, type ProjectionFlags, projectionSections, writeProjection } from '../projection.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, InputFlags, ModelFlags, ProjectionFlags, PcaOptions {}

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
    .option('--whiten', 'give the scores a variance of 1 along each component')
    .option('--seed <integer>', 'seeds the random choices (default: 0)', numberFlag(integer))
    .action(run);
  addProjectionFlags(command);
  addModelFlags(command, 'score the rows', ['rank', 'scale', 'whiten', 'seed']);
  addInputFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  await checkOutputs(flags, [file], { output: 'table', loadings: 'table' });
  const { model } = await readModel(flags, 'pca');
  const engine = new Work(flags).samples();
  const reduced = await reduceFile(await readNamed(file, flags), { ...noting(flags), engine, model });
  const { samples, groups, result, summary, warnings } = reduced;
  await writeProjection(flags, reduced.tables);
  await writeModel(flags, result);

  const { variances, explained, components, scores } = result;
  const { rows, cols } = samples.matrix;
  await present(flags, {
    title: `Principal components of ${samples.name}`,
    summary,
    table: reduced.components.slice(0, USUAL_RANK),
    notes: samples.notes,
    warnings,
    hint: 'To write the scores, add -o FILE. To see them, add --report FILE.',
    written: [flags.output, flags.loadings, flags.saveModel],
    json: () => ({ rows, cols, columns: columnNamesOf(samples), variances, explained, components, scores }),
    sections: () => [
      ...projectionSections(samples, result, groups),
      {
        title: 'Spectrum',
        caption: 'How much of the variance lies along each component.',
        figure: spectrumFigure(result),
      },
      { title: 'Components', table: reduced.components },
    ],
  });
}
