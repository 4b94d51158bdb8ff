import { type Command, Option } from 'commander';
import { count } from '../../core/options.js';
import { alphaOf, contrastSets, type View } from '../../jobs/contrast.js';
import { columnNamesOf } from '../../jobs/samples/samples.js';
import { openSets, type SetOptions } from '../../jobs/samples/sets.js';
import { type ContrastivePcaOptions, METHODS } from '../../reduce/contrastive-pca.js';
import { present } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { badUsage, listFlag, numberFlag } from '../flags.js';
import { addInputFlags, noting, readNamed } from '../input.js';
import { addMethodFlags, methodOptions, optionsOf } from '../methods.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import { addProjectionFlags, type ProjectionFlags, projectionSections, writeProjection } from '../projection.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, SetOptions, ModelFlags, ProjectionFlags {
  method?: string;
  alpha?: string;
  views?: number;
}

export function contrast(program: Command): void {
  const command = defineCommand(program, 'contrast', {
    summary: 'find what varies in a target set and not in a background',
    description:
      'Finds the directions along which a target set varies and a background set does not (contrastive PCA).',
    writes: "the target's scores, beside its text",
    examples: [
      'lowrank contrast patients.csv controls.csv --group diagnosis --report contrast.html',
      'lowrank contrast mice.csv --by Behavior --target S/C --fill -o scores.csv',
    ],
  })
    .argument('[files...]', 'the target, and then each background; "-" is standard input', ['-'])
    .option('--by <column>', 'in a single file, the column that tells target from background')
    .option('--target <values>', "that column's values in the target", listFlag)
    .option(
      '--background <values>',
      'its values that are each a background (default: the other rows, as one)',
      listFlag,
    )
    .addOption(
      new Option('--views <count>', 'run cpca at so many alphas, chosen to differ')
        .argParser(numberFlag(count))
        .conflicts(['method', 'alpha', 'saveModel']),
    )
    .action(run);
  addProjectionFlags(command);
  addModelFlags(command, 'score the rows', ['views', 'background', ...optionsOf(METHODS)]);
  addMethodFlags(command, METHODS, 'uca', {
    rank: 'how many components (default: 2)',
    scale: 'what gets a variance of 1: feature (default), average or none',
    alpha: 'the weight of the background; it implies --method cpca',
  });
  addInputFlags(command);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const options = methodOptions<ContrastivePcaOptions>(
    flags,
    METHODS,
    (flags.alpha ?? flags.views) === undefined ? 'uca' : 'cpca',
  );
  checkSetFlags(files, flags);
  await checkOutputs(flags, files, { output: 'table', loadings: 'table' });
  const { model } = await readModel(flags, 'contrastive-pca');
  const engine = new Work(flags).samples();
  const contents = [];
  for (const file of files) contents.push(await readNamed(file, flags));
  const sets = await openSets(contents, { ...noting(flags), engine }, model);
  const contrasted = await contrastSets(sets, { engine, options, views: flags.views, group: flags.group, model });
  const { groups, views, components: table, summary, warnings } = contrasted;
  await writeProjection(flags, contrasted.tables);
  await writeModel(flags, views[0]);

  const { target } = sets;
  await present(flags, {
    title: `Contrastive components of ${target.name}`,
    summary,
    table,
    notes: target.notes,
    warnings,
    hint: 'To write the scores, add -o FILE. To see them, add --report FILE.',
    written: [flags.output, flags.loadings, flags.saveModel],
    json: () => ({
      rows: target.matrix.rows,
      cols: target.matrix.cols,
      columns: columnNamesOf(target),
      ...(flags.views ? { views: views.map(fieldsOf) } : fieldsOf(views[0])),
    }),
    sections: () => [
      ...views.flatMap((view) =>
        projectionSections(target, view, groups, flags.views ? `Scores at ${alphaOf(view)}` : 'Scores of the target'),
      ),
      {
        title: 'Components',
        caption: "A value sets the target's variance along the component against the background's.",
        table,
      },
    ],
  });
}

function fieldsOf({ method, values, multipliers, components, scores }: View): object {
  return { method, values, multipliers, components, scores };
}

function checkSetFlags(files: readonly string[], { by, target, background, model }: Flags): void {
  if (by === undefined && (target || background))
    throw badUsage('--target and --background need --by, to name their column.');
  if (by !== undefined && !target) throw badUsage('--by needs --target, to say which rows are the target.');
  if (files.length > 1 && (by ?? model) !== undefined)
    throw badUsage(`${by === undefined ? '--model' : '--by'} takes one file.`);
  if (files.length === 1 && (by ?? model) === undefined)
    throw badUsage('There is no background. Name a second file, or add --by COLUMN --target VALUE.');
}
