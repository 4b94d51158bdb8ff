import type { Command } from 'commander';
import { decomposeFile } from '../../jobs/decompose.js';
import { columnNamesOf } from '../../jobs/samples/samples.js';
import { loadingsFigure } from '../../plot/figures/loadings.js';
import { spectrumFigure } from '../../plot/figures/spectrum.js';
import { METHODS, type RobustPcaOptions } from '../../robust/robust-pca.js';
import { present, runOf } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { addInputFlags, type InputFlags, noting, readNamed, TABLE_HELP } from '../input.js';
import { addMethodFlags, methodOptions } from '../methods.js';
import { writeTable } from '../output.js';
import { loadingsSection } from '../projection.js';
import { convergenceSections } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, InputFlags {
  method?: string;
  sparse?: string;
}

export function decompose(program: Command): void {
  const command = defineCommand(program, 'decompose', {
    summary: 'split a matrix into low rank and gross errors (robust PCA)',
    description:
      'Splits a matrix into a low-rank part and sparse gross errors. Its columns should share one unit; for a table of mixed units, use clean.',
    writes: 'the low-rank part',
    examples: [
      'lowrank decompose readings.npy -o low-rank.npy --sparse errors.npy',
      'lowrank decompose readings.csv --method pcp --lambda 0.05 --report readings.html',
    ],
  })
    .argument('[file]', TABLE_HELP, '-')
    .option('--sparse <file>', 'write the errors')
    .action(run);
  addMethodFlags(command, METHODS, 'auto', { rank: 'the most that the rank may be' });
  addInputFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const options = methodOptions<RobustPcaOptions>(flags, METHODS, 'auto');
  await checkOutputs(flags, [file], { output: 'table', sparse: 'table' });
  const work = new Work(flags);
  const decomposed = await decomposeFile(await readNamed(file, flags), {
    ...noting(flags),
    engine: work.samples(),
    options,
  });
  const { input, result, errors, worstRows, summary, warnings } = decomposed;
  if (flags.output !== undefined) await writeTable(flags.output, decomposed.table('lowRank'));
  if (flags.sparse !== undefined) await writeTable(flags.sparse, decomposed.table('sparse'));

  const { rank, factors, rowScores } = result;
  const { rows, cols } = input.matrix;
  await present(flags, {
    title: `Low rank and errors in ${input.name}`,
    summary,
    table: worstRows.slice(0, 5),
    notes: input.notes,
    warnings,
    hint: 'To write the two parts, add -o FILE and --sparse FILE.',
    written: [flags.output, flags.sparse],
    json: () => ({ rows, cols, rank, errors, singularValues: factors.s, rowScores, ...runOf(result) }),
    sections: () => [
      { title: 'Spectrum', caption: 'The singular values of the low-rank part.', figure: spectrumFigure(result) },
      ...convergenceSections(work.history),
      loadingsSection(loadingsFigure(result, { columns: columnNamesOf(input) })),
      { title: 'The rows that fit worst', table: worstRows },
      { title: 'Errors', caption: 'The sparse part. Point at a mark for its cell.', figure: decomposed.map() },
    ],
  });
}
