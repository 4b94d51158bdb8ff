import { type Command, Option } from 'commander';
import { Matrix } from '../../core/matrix.js';
import { count } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { type ContrastivePcaOptions, METHODS } from '../../reduce/contrastive-pca.js';
import type { ContrastiveModel } from '../../reduce/index.js';
import { present } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { badUsage, listFlag, numberFlag } from '../flags.js';
import { addInputFlags, naming, transpose } from '../input.js';
import { addMethodFlags, methodOptions, optionsOf } from '../methods.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import {
  addProjectionFlags,
  groupsOf,
  heaviestColumns,
  loadingsSection,
  type Projection,
  type ProjectionFlags,
  scoresSection,
  writeProjection,
} from '../projection.js';
import { columnNamesOf } from '../samples.js';
import { checkSetFlags, readSets, type SetFlags, type Sets } from '../sets.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, SetFlags, ModelFlags, ProjectionFlags {
  method?: string;
  alpha?: string;
  views?: number;
}

type View = ContrastiveModel & { scores: Matrix; warnings?: string[] };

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
  const { model, columns } = await readModel(flags, 'contrastive-pca');
  const work = new Work(flags);
  const sets = await readSets(files, flags, work, columns);
  const { target } = sets;
  const groups = groupsOf(target, flags);

  const views: View[] = model
    ? [{ ...model, scores: naming(files[0], () => model.transform(target.matrix)) }]
    : await findViews(sets, options, flags, work);
  const [first] = views;
  const alphaOf = (view: View): string => `alpha ${Number(view.multipliers[0].toPrecision(3))}`;
  const table = views.flatMap((view) =>
    Array.from(view.values, (value, k) => ({
      component: `cPC${k + 1}${flags.views ? ` at ${alphaOf(view)}` : ''}`,
      value,
      'heaviest columns': heaviestColumns(target, view.components.row(k)),
    })),
  );
  await writeProjection(
    flags,
    target,
    joined(views),
    table.map(({ component }) => component),
  );
  await writeModel(flags, first, target.columns);

  const fieldsOf = ({ method, values, multipliers, components, scores }: View): object => ({
    method,
    values,
    multipliers,
    components,
    scores,
  });
  await present(flags, {
    title: `Contrastive components of ${target.name}`,
    summary: [
      ...sets.summary,
      `${model ? 'Applied' : 'Found'} ${plural(table.length, 'component')} (${first.method}).`,
    ],
    table,
    notes: target.notes,
    warnings: views.flatMap(({ warnings = [] }) => warnings),
    hint: 'To write the scores, add -o FILE. To see them, add --report FILE.',
    written: [flags.output, flags.loadings, flags.saveModel],
    json: () => ({
      rows: target.matrix.rows,
      cols: target.matrix.cols,
      columns: columnNamesOf(target),
      ...(flags.views ? { views: views.map(fieldsOf) } : fieldsOf(first)),
    }),
    sections: () => [
      ...views.flatMap((view) => [
        scoresSection(target, view, groups, flags.views ? `Scores at ${alphaOf(view)}` : 'Scores of the target'),
        loadingsSection(target, view),
      ]),
      {
        title: 'Components',
        caption: "A value sets the target's variance along the component against the background's.",
        table,
      },
    ],
  });
}

async function findViews(
  { target, backgrounds }: Sets,
  options: ContrastivePcaOptions,
  { views }: Flags,
  work: Work,
): Promise<View[]> {
  const matrices = backgrounds.map(({ matrix }) => matrix);
  const size = matrices.reduce((sum, { data }) => sum + data.length, target.matrix.data.length);
  if (views === undefined)
    return [
      await work.run('contrastivePca', size, target.matrix, matrices.length > 1 ? matrices : matrices[0], options),
    ];
  if (matrices.length > 1) throw badUsage('--views takes one background.');
  const { rank, scale, seed } = options;
  return work.run('contrastiveViews', size, target.matrix, matrices[0], { rank, scale, seed, views });
}

/** The components of all the views, as if they were one result. */
function joined(views: readonly View[]): Projection {
  const stacked = (parts: Matrix[]): Matrix =>
    Matrix.from(parts.flatMap((part) => Array.from({ length: part.rows }, (_, k) => part.row(k))));
  return {
    components: stacked(views.map(({ components }) => components)),
    scores: transpose(stacked(views.map(({ scores }) => transpose(scores)))),
  };
}
