import type { Command } from 'commander';
import { threadCount } from '../core/options.js';
import { numberFlag } from './flags.js';

/** What every subcommand takes. */
export interface CommonFlags {
  output?: string;
  report?: string;
  json?: boolean;
  force?: boolean;
  threads?: number;
}

interface Definition {
  summary: string;
  description: string;
  /** What `--output` writes, such as "the cleaned table". */
  writes: string;
  examples: readonly string[];
}

/** Adds a subcommand with the common flags. Those that it adds next are listed with them. */
export function defineCommand(program: Command, name: string, definition: Definition): Command {
  const { summary, description, writes, examples } = definition;
  return program
    .command(name)
    .summary(summary)
    .description(description)
    .option('-o, --output <file>', `write ${writes}; "-" is standard output`)
    .option('--report <file>', 'write a web page that shows the result')
    .option('--json', 'print the result as JSON')
    .option('--force', 'allow an output to replace an input')
    .option(
      '--threads <count>',
      'how many threads (default: one a core, or just one for a small job)',
      numberFlag(threadCount),
    )
    .addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:\n  ${examples.join('\n  ')}`);
}
