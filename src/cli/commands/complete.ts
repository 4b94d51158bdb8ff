import { type Command, Option } from 'commander';
import { type CompleteMatrixOptions, type CompleteMatrixResult, METHODS } from '../../completion/complete-matrix.js';
import type { CompletionModel } from '../../completion/index.js';
import { LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { count } from '../../core/options.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { allOf, type ByteSource } from '../../io/bytes.js';
import { plural } from '../../io/failure.js';
import { requireBytes } from '../../io/limits.js';
import { readFile, type Source } from '../../io/read.js';
import { describeInput, type Input, toInput } from '../../jobs/samples/open.js';
import { columnNamesOf, rowNamesOf, type Samples, withNames } from '../../jobs/samples/samples.js';
import { warningsOf } from '../../jobs/samples/warnings.js';
import { TableFile } from '../../jobs/table-file.js';
import { describeRun, percent } from '../../jobs/words.js';
import { coverageFigure } from '../../plot/figures/outliers.js';
import { type Answer, present, runOf } from '../answer.js';
import { defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { nameOf } from '../files.js';
import { badUsage, flagFor, numberFlag } from '../flags.js';
import { addInputFlags, naming, openBytes } from '../input.js';
import { withSource } from '../input-file.js';
import { addMethodFlags, methodOptions, optionsOf } from '../methods.js';
import { addModelFlags, readModel, writeModel } from '../models.js';
import { writeEdited, writeTable } from '../output.js';
import { answerPairs, readPairs } from '../pairs.js';
import { bestUnknown, type Estimate, estimatesTable, type Ratings, ratingsOf, withColumns } from '../ratings.js';
import { convergenceSections, type Section, TABLE_ROWS } from '../report/sections.js';
import { completeTable, type FillFlags } from '../tables/fill.js';
import { addTableFlags, openTable, tableOptions } from '../tables/open.js';
import { printNote, type Row } from '../terminal.js';
import { Work } from '../work.js';

interface Flags extends FillFlags {
  method?: string;
  top?: number;
  pairs?: string;
}

/** A fit to the input, or a saved model applied to it. */
type Completion = Pick<CompletionModel, 'completed' | 'predict'>;
type Complete = (
  x: Matrix | SparseMatrix,
  names: Pick<Samples, 'columns' | 'rowName' | 'columnName'>,
) => Promise<Completion>;
type Findings = Pick<Answer, 'summary' | 'table' | 'warnings' | 'hint' | 'json'> & { sections(): Section[] };

const MATRIX_FLAGS = ['method', 'top', 'pairs', ...optionsOf(METHODS).filter((key) => key !== 'seed')];
const TABLE_FLAGS = ['intervals', 'quality', 'role', 'id'];

export function complete(program: Command): void {
  const command = defineCommand(program, 'complete', {
    summary: 'estimate the missing cells of a table, or unknown ratings',
    description:
      'Estimates the missing numbers, categories and dates of a table from the known ones. It also takes ratings, as lines of row, column and value.',
    writes: 'the table with its holes filled, or the estimates that --top or --pairs asks for',
    examples: [
      'lowrank complete survey.xlsx --intervals -o filled.xlsx',
      'lowrank complete ratings.csv --pairs asked.csv -o answers.csv',
    ],
  })
    .argument('[file]', 'a table with missing cells, ratings, or a sparse matrix; "-" is standard input', '-')
    .addOption(new Option('--intervals', 'add the range that holds nine in ten true values').conflicts('transpose'))
    .option('--top <count>', "for ratings: each row's highest estimates among its unknown cells", numberFlag(count))
    .addOption(
      new Option('--pairs <file>', 'for ratings: the cells that these lines of row and column name').conflicts('top'),
    )
    .action(run);
  addTableFlags(command);
  addModelFlags(command, 'fill the rows', [...optionsOf(METHODS), 'quality', 'role']);
  addMethodFlags(command, METHODS, 'auto', { rank: 'complete the numbers as a matrix with so many factors' });
  addInputFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const options = methodOptions<CompleteMatrixOptions>(flags, METHODS, 'auto');
  await checkOutputs(flags, [file, flags.pairs], { output: 'table' });
  const { model } = await readModel(flags, 'completion', 'table');
  const seed = options.seed;
  const asMatrix = model?.format === 'completion' || MATRIX_FLAGS.some((key) => key in flags);
  const [asTable] = TABLE_FLAGS.filter((key) => key in flags);
  if (asMatrix && (asTable || model?.format === 'table')) {
    throw badUsage(
      `${asTable ? flagFor(asTable) : 'This model'} is for a table with roles. It does not go with ratings, --method, --rank, a method's options or their models.`,
    );
  }
  await withSource(file, flags, async (bytes) => {
    const tableFlags = { ...flags, seed };
    if (model?.format === 'table')
      return completeTable(file, openTable(file, bytes, tableFlags, model), tableFlags, model);
    const table = asMatrix
      ? undefined
      : asTable
        ? openTable(file, bytes, tableFlags)
        : unlessArray(file, bytes, tableFlags);
    if (table) return completeTable(file, table, tableFlags);
    return completeNumbers(file, openNumbers(file, bytes, flags, model?.columns), flags, options, model);
  });
}

/** A log of clicks has no numbers to complete, and fails in one of several ways. */
function openNumbers(file: string, bytes: ByteSource, flags: Flags, columns?: readonly string[]): Source {
  try {
    return openBytes(file, allOf(bytes), flags, columns);
  } catch (error) {
    if (!(flags.top && error instanceof LowRankError && error.code === 'INVALID_FILE')) throw error;
    throw new LowRankError(error.code, `${error.message} For a log of clicks, run lowrank recommend.`, {
      cause: error,
    });
  }
}

/** Bare arrays and ratings are matrices, whose columns are all of one kind. */
function unlessArray(file: string, bytes: ByteSource, flags: Flags): TableFile | undefined {
  const options = tableOptions(flags);
  return naming(file, () =>
    readFile(bytes, { ...options, notes: [] }, (found, { notes }) =>
      'grid' in found ? TableFile.of(found, options, notes) : undefined,
    ),
  );
}

async function completeNumbers(
  file: string,
  source: Source,
  flags: Flags,
  options: CompleteMatrixOptions,
  model?: CompletionModel,
): Promise<void> {
  const { matrix, notes } = source.table;
  const name = nameOf(file);

  const work = new Work(flags);
  let fitted: CompleteMatrixResult | undefined;
  let warnings: string[] = [];
  const complete: Complete = async (x, names) => {
    if (model) {
      const completed = naming(file, () => model.complete(x));
      return { completed, predict: (row, col) => completed.get(row, col) };
    }
    fitted = await work.run('completeMatrix', x.data.length, withNames({ ...names, matrix: x }), options);
    warnings = warningsOf(fitted.notices, names);
    await writeModel(flags, fitted);
    return fitted;
  };
  let findings: Findings;
  if (matrix instanceof SparseMatrix) {
    const ratings = ratingsOf({ ...source.table, matrix }, flags.transpose);
    findings = await fillRatings(
      name,
      model?.columns ? withColumns(ratings, [...model.columns]) : ratings,
      complete,
      flags,
    );
  } else {
    findings = await fillMatrix(
      naming(file, () => toInput(name, source, flags)),
      complete,
      flags,
    );
  }

  await present(flags, {
    ...findings,
    title: `Missing cells in ${name}`,
    summary: [
      ...findings.summary,
      fitted ? `The fit has rank ${fitted.rank} (${describeRun(fitted)}).` : `The model has rank ${model?.rank}.`,
    ],
    notes,
    warnings: [...(findings.warnings ?? []), ...(warnings ?? [])],
    written: [flags.output, flags.saveModel],
    json: () => ({ ...findings.json(), rank: (fitted ?? model)?.rank, ...(fitted && runOf(fitted)) }),
    sections: () => [...convergenceSections(work.history), ...findings.sections()],
  });
}

async function fillMatrix(input: Input, complete: Complete, { output, top, pairs }: Flags): Promise<Findings> {
  if ((top ?? pairs) !== undefined)
    throw badUsage(
      '--top and --pairs are for ratings. If this file holds those, add --format ratings --columns ROW,COLUMN,VALUE. For a log of clicks, run lowrank recommend.',
    );
  const { matrix, rowName, columnName } = input;
  const { rows, cols, data } = matrix;
  const { completed } = await complete(matrix, input);
  const cells: Estimate[] = [];
  for (let k = 0; k < data.length; k++)
    if (Number.isNaN(data[k]) && !Number.isNaN(completed.data[k]))
      cells.push({ row: Math.floor(k / cols), col: k % cols, value: completed.data[k] });
  if (output !== undefined) await writeEdited(output, input, cells);
  const table = tabulate(cells, rowName, columnName);
  return {
    summary: [describeInput(input), `Estimated ${plural(cells.length, 'cell')}.`],
    table: table.slice(0, 10),
    hint: 'To write the table with its holes filled, add -o FILE.',
    json: () => ({ rows, cols, columns: columnNamesOf(input), cells: named(cells, rowName, columnName) }),
    sections: () => [
      estimatesSection(table, cells.length),
      {
        title: 'Where the holes were',
        figure: coverageFigure(matrix, { columns: columnNamesOf(input), rowNames: rowNamesOf(input) }),
      },
    ],
  };
}

async function fillRatings(name: string, ratings: Ratings, complete: Complete, flags: Flags): Promise<Findings> {
  const { known, rowNames, columns } = ratings;
  const { rows, cols } = known;
  const { output, top } = flags;
  const pairs = flags.pairs === undefined ? undefined : await readPairs(flags.pairs, ratings, flags);
  const whole = output !== undefined && !pairs && !top;
  if (whole) requireBytes(8 * rows * cols, `Without --top or --pairs, the output of ${rows} × ${cols} cells`, flags);

  if (top)
    printNote(
      '--top ranks by the estimate, which favours rare items. For what users will choose, run lowrank recommend.',
    );
  const labels = pairs ?? ratings;
  const [rowName, columnName] = [labels.rowNames, labels.columns].map((names) => (k: number) => names[k]);
  const completion = await complete(known, { columns, rowName, columnName });
  const { predict } = completion;
  const cells = pairs ? answerPairs(pairs, ratings, predict) : top ? bestUnknown(ratings, predict, top) : [];
  if (whole)
    await writeTable(output, {
      matrix: completion.completed,
      columns,
      textColumns: [{ name: 'row', values: rowNames, position: 0 }],
    });
  else if (output !== undefined) await writeTable(output, estimatesTable(labels, cells));

  const table = tabulate(cells, rowName, columnName);
  const filled = `${plural(known.data.length, 'known cell')} (${percent(known.data.length / (rows * cols))})`;
  return {
    summary: [`Read ${name}: ${plural(rows, 'row')}, ${plural(cols, 'column')}, ${filled}.`],
    warnings: known.data.every((value) => value === known.data[0])
      ? [
          `Every known value is ${known.data[0]}, so estimates tell nothing apart. To rank clicks or purchases, run lowrank recommend.`,
        ]
      : [],
    table: table.slice(0, 10),
    hint:
      cells.length > 0 ? 'To write them all, add -o FILE.' : 'For estimates, add --top COUNT, --pairs FILE or -o FILE.',
    json: () => ({ rows, cols, known: known.data.length, cells: named(cells, rowName, columnName) }),
    sections: () => [
      estimatesSection(table, cells.length),
      { title: 'Where the known cells are', figure: coverageFigure(known, { columns, rowNames }) },
    ],
  };
}

type Namer = (index: number) => string;

const named = (cells: readonly Estimate[], rowName: Namer, columnName: Namer): object[] =>
  cells.map((cell) => ({ ...cell, rowName: rowName(cell.row), columnName: columnName(cell.col) }));

const tabulate = (cells: readonly Estimate[], rowName: Namer, columnName: Namer): Row[] =>
  cells
    .slice(0, TABLE_ROWS)
    .map(({ row, col, value }) => ({ row: rowName(row), column: columnName(col), estimate: value }));

function estimatesSection(table: Row[], total: number): Section {
  return {
    title: 'Estimates',
    caption: total > table.length ? `The first ${table.length} of ${plural(total, 'cell')}.` : undefined,
    table,
  };
}
