import { type Command, Option } from 'commander';
import { count, integer, positive, type Rule } from '../../core/options.js';
import { invalidFile, plural } from '../../io/failure.js';
import { type Alert, WATCH_DEFAULTS, Watcher, type Watching } from '../../jobs/watch/watch.js';
import { telling } from '../../jobs/words.js';
import { memoryRule } from '../../robust/online/checkpoint.js';
import { FEWEST_FIRST_ROWS, type OnlineRobustPca } from '../../robust/online/online-robust-pca.js';
import { Checkpoint } from '../checkpoint.js';
import { checkDestination, readLines, requireInput, statOf } from '../files.js';
import { badUsage, flagFor, listFlag, numberFlag } from '../flags.js';
import { addLineFlags, naming } from '../input.js';
import { readModel } from '../models.js';
import { Printer, printNote, printWarning } from '../terminal.js';

interface Flags extends Watching {
  json?: boolean;
  checkpoint?: string;
  every: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** What a checkpoint has already settled. */
const SETTLED = ['rank', 'memory', 'seed', 'warmup', 'columns', 'exclude'] as const;

const warmupRule: Rule = {
  expected: `a whole number, ${FEWEST_FIRST_ROWS + 1} or more`,
  accepts: (x) => Number.isSafeInteger(x) && (x as number) > FEWEST_FIRST_ROWS,
};

export function watch(program: Command): void {
  const command = program
    .command('watch')
    .summary('report wrong readings and failed sensors as rows arrive')
    .description(
      'Learns from the first rows how the columns move together, and goes on learning. Reports each wrong cell, and the start and end of each lasting fault.',
    )
    .argument('[file]', 'CSV or JSON lines; "-" is standard input', '-')
    .option('--json', 'print each finding as a line of JSON')
    .option('--checkpoint <file>', 'go on from this file if it exists, and keep it up to date')
    .option('--every <seconds>', 'how often the checkpoint is written', numberFlag(positive), 30)
    .option(
      '--threshold <score>',
      `report cells so many deviations off (default: ${WATCH_DEFAULTS.threshold})`,
      numberFlag(positive),
    )
    .option(
      '--warmup <rows>',
      `how many rows the first model is learnt from (default: ${WATCH_DEFAULTS.warmup})`,
      numberFlag(warmupRule),
    )
    .option(
      '--memory <rows>',
      'about how many rows the model remembers; Infinity freezes it (default: as the data drift)',
      numberFlag(memoryRule),
    )
    .option('--rank <count>', 'the most that the rank may be', numberFlag(count))
    .option('--seed <integer>', 'seeds the random choices (default: 0)', numberFlag(integer))
    .option('--id <names>', 'the columns that name a row (default: a timestamp or counter)', listFlag)
    .addHelpText(
      'after',
      '\nExamples:\n  tail -n +1 -F sensors.csv | lowrank watch --checkpoint sensors.json\n  lowrank watch readings.jsonl --json',
    )
    .action(run);
  addLineFlags(command).addOption(
    new Option('--format <name>', 'if the first line does not tell').choices(['csv', 'jsonl']),
  );
}

async function run(path: string, flags: Flags): Promise<void> {
  requireInput(path);
  const stream = await resume(path, flags);
  const watcher = new Watcher({ ...flags, stream, onNote: printNote, onWarning: printWarning });
  const checkpoint =
    flags.checkpoint === undefined ? undefined : new Checkpoint(flags.checkpoint, () => watcher.stream, flags.every);
  const printer = new Printer({});
  let total = 0;
  const print = (alerts: readonly Alert[]): void => {
    for (const alert of alerts) flags.json ? printer.json(alert) : printer.line(describeAlert(alert));
    total += alerts.filter(({ event }) => event !== 'end').length;
  };
  const finish = (): void => {
    print(naming(path, () => watcher.end()));
    const open = watcher.stream?.faults.length;
    printNote(
      `Judged ${plural(watcher.rows, 'row')}, with ${plural(total, 'finding')}${open ? `, of which ${open} still open` : ''}.`,
    );
  };
  // The signal is sent again afterwards, so that whoever sent it sees it in the exit status.
  const stop = (signal: NodeJS.Signals): void => {
    try {
      if (watcher.canEnd) finish();
      checkpoint?.close();
    } catch (error) {
      printWarning((error as Error).message);
    }
    process.kill(process.pid, signal);
  };

  for (const signal of SIGNALS) process.once(signal, stop);
  try {
    for await (const line of readLines(path, flags.encoding)) {
      const alerts = naming(path, () => watcher.push(line));
      if (alerts.length === 0) continue;
      print(alerts);
      await printer.drained();
    }
    finish();
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
    checkpoint?.close();
  }
}

async function resume(path: string, flags: Flags): Promise<OnlineRobustPca | undefined> {
  const { checkpoint } = flags;
  if (checkpoint === undefined) return undefined;
  if (checkpoint === '' || checkpoint === '-') throw badUsage('--checkpoint needs the name of a file.');
  await checkDestination(checkpoint, [path]);
  const existing = statOf(checkpoint);
  if (!existing) return undefined;
  if (!existing.isFile()) throw invalidFile(`Cannot write ${checkpoint}: it is not an ordinary file.`);
  const { model } = await readModel({ model: checkpoint }, 'online-robust-pca');
  const unused = SETTLED.filter((key) => flags[key] !== undefined).map(flagFor);
  const kept = unused.length > 0 ? ` Its own settings hold, whatever ${unused.join(', ')} may say.` : '';
  printNote(`Going on from ${checkpoint}, after ${plural(model?.samples ?? 0, 'row')}.${kept}`);
  return model;
}

/** Such as `row 812 (10:31:07), flow: 9.2, expected 4.1: 12 deviations too high`. */
function describeAlert({ kind, line, row, rowName, columnName, value, expected, reason }: Alert): string {
  if (row === undefined) return `line ${line} ${reason}`;
  const write = telling(value, expected);
  const place = [`row ${row + 1}${rowName ? ` (${rowName})` : ''}`, columnName].filter(Boolean).join(', ');
  return [place, kind === 'cell' && `${write(value)}, expected ${write(expected)}`, reason].filter(Boolean).join(': ');
}
