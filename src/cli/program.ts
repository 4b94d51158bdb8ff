import { Command, CommanderError } from 'commander';
import { type ErrorCode, LowRankError } from '../core/errors.js';
import { VERSION } from '../core/version.js';
import { background } from './commands/background.js';
import { clean } from './commands/clean.js';
import { cluster } from './commands/cluster.js';
import { complete } from './commands/complete.js';
import { contrast } from './commands/contrast.js';
import { decompose } from './commands/decompose.js';
import { denoise } from './commands/denoise.js';
import { inpaint } from './commands/inpaint.js';
import { pca } from './commands/pca.js';
import { recommend } from './commands/recommend.js';
import { splice } from './commands/splice.js';
import { watch } from './commands/watch.js';
import { worker } from './commands/worker.js';
import { FailedCheck } from './flags.js';
import { writeTo } from './standard-streams.js';
import { printable, printError } from './terminal.js';

/** Each adds one subcommand to the program. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  clean,
  watch,
  decompose,
  complete,
  recommend,
  pca,
  contrast,
  cluster,
  denoise,
  inpaint,
  background,
  splice,
  worker,
];

const BAD_DATA = 1;
const BAD_USAGE = 2;
const FAILED_CHECK = 3;
const USAGE_ERRORS: readonly ErrorCode[] = ['INVALID_OPTION', 'UNKNOWN_OPTION'];

/** Runs a command line and gives its exit code. Only a bug gets out as an exception. */
export async function run(args: readonly string[]): Promise<number> {
  const program = new Command('lowrank')
    .description('Finds the simple structure in messy data.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => writeTo(process.stdout, text),
      outputError: (text, write) => write(text.split('\n').map(printable).join('\n')),
    });
  for (const addTo of COMMANDS) addTo(program);

  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
    if (!(error instanceof LowRankError || error instanceof FailedCheck)) throw error;
    printError(error.message);
    if (error instanceof FailedCheck) return FAILED_CHECK;
    return USAGE_ERRORS.includes(error.code) ? BAD_USAGE : BAD_DATA;
  }
}
