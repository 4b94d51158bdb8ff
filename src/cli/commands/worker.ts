import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { DEFAULT_QUEUE, queueName } from '../../bullmq/protocol.js';
import { startWorker, type WorkerSettings } from '../../bullmq/worker/start.js';
import { atLeastOne, checkValue, threadCount } from '../../core/options.js';
import { numberFlag } from '../flags.js';
import { Printer, printWarning } from '../terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export function worker(program: Command): void {
  program
    .command('worker')
    .summary('take jobs from a queue, as one of many machines')
    .description('Runs the jobs of lowrank/bullmq until it is stopped. Needs the packages bullmq and ioredis.')
    .addOption(new Option('--redis <url>', 'such as redis://host:port').env('LOWRANK_REDIS').makeOptionMandatory())
    .option('--data <folder>', 'the shared folder; jobs can read nothing outside it', '.')
    .option('--queue <name>', 'the queue to serve', DEFAULT_QUEUE)
    .option('--threads <count>', 'how many jobs to run at once', numberFlag(threadCount), availableParallelism())
    .option('--lease <seconds>', 'the silence after which its jobs go to another worker', numberFlag(atLeastOne), 30)
    .addHelpText('after', '\nExample:\n  lowrank worker --redis redis://queue.example:6379 --data /mnt/shared')
    .action(run);
}

async function run(settings: WorkerSettings): Promise<void> {
  checkValue(settings.queue, queueName, '--queue', 'lowrank worker');
  const printer = new Printer({});
  const stop = await startWorker(settings, { event: (line) => printer.line(line), fault: printWarning });
  await firstSignal();
  printer.line('Finishing the jobs in hand. Another signal stops at once.');
  await stop();
}

function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    const heard = (): void => {
      for (const signal of SIGNALS) process.off(signal, heard);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, heard);
  });
}
