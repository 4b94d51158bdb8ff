import { type Command, Option } from 'commander';
import { describe, describeList } from '../../core/errors.js';
import { count, integer, positive } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { readRules } from '../../io/options.js';
import { type EventFile, readEventFile } from '../../jobs/event-file.js';
import { describeRecommender, fitEvents, type Served, serveLists } from '../../jobs/recommend.js';
import type { FitRecommenderOptions, Recommender } from '../../recommend/index.js';
import { rankRule } from '../../recommend/links/factor-links.js';
import { VALUES } from '../../recommend/scale.js';
import { present } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { nameOf } from '../files.js';
import { badUsage, listFlag, numberFlag } from '../flags.js';
import { addInputFlags, type InputFlags, naming } from '../input.js';
import { withSource } from '../input-file.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import { formatNamedBy } from '../output.js';
import { OutputFile } from '../output-file.js';
import { ProgressBar } from '../progress.js';
import { TABLE_ROWS } from '../report/sections.js';
import { printNote, type Row } from '../terminal.js';
import { Work } from '../work.js';

interface Flags
  extends CommonFlags,
    InputFlags,
    ModelFlags,
    Pick<FitRecommenderOptions, 'values' | 'lambda' | 'rank' | 'seed'> {
  top: number;
  user?: string[];
  likes?: string[];
  similar?: string[];
  among?: string[];
}

/** The lines that the terminal shows, unless lists were asked for by name. */
const SHOWN = 10;

export function recommend(program: Command): void {
  const listOption = (flags: string, help: string): Option => new Option(flags, help).argParser(listFlag);
  const command = defineCommand(program, 'recommend', {
    summary: 'recommend items from a log of clicks, purchases or ratings',
    description:
      'Gives each user the items that they are likeliest to choose next, and says why. The columns are found by name; to choose, add --columns USER,ITEM or --columns USER,ITEM,RATING.',
    writes: 'the lists, an item a line',
    examples: [
      'lowrank recommend events.csv --top 10 -o recommended.csv',
      'lowrank recommend events.csv --save-model model.json',
      'lowrank recommend --model model.json --user ada',
    ],
  })
    .argument('[file]', 'lines of user, item and perhaps a rating or count; with --model, events since the fit')
    .option('--top <count>', 'how many items a list has', numberFlag(count), 10)
    .addOption(listOption('--user <names>', 'serve only these users'))
    .addOption(listOption('--likes <items>', 'serve a new user who likes these items').conflicts('user'))
    .addOption(
      listOption('--similar <items>', 'list the items that go with each of these').conflicts(['user', 'likes']),
    )
    .addOption(listOption('--among <items>', 'offer only these items'))
    .addOption(new Option('--values <kind>', 'what the third column holds (default: told from it)').choices(VALUES))
    .option('--lambda <number>', 'the penalty (default: chosen on held-back events)', numberFlag(positive))
    .option('--rank <count>', 'keep at most so many factors an item, for a smaller model', numberFlag(rankRule))
    .option('--seed <integer>', 'seeds the random choices (default: 0)', numberFlag(integer))
    .action(run);
  addModelFlags(command, 'serve', ['values', 'lambda', 'rank', 'seed']);
  addInputFlags(command);
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  if (flags.transpose) throw badUsage('Events cannot be transposed. To swap users and items, add --columns ITEM,USER.');
  if (given !== undefined && flags.model !== undefined && (flags.likes ?? flags.similar))
    throw badUsage(`With --model and ${flags.likes ? '--likes' : '--similar'}, no file is read. Leave it out.`);
  const path = given ?? (flags.model === undefined ? '-' : undefined);
  await checkOutputs(flags, [path], { output: 'list' });
  const { model: saved } = await readModel(flags, 'recommender');
  const file = path === undefined ? undefined : await readEvents(path, flags, saved);
  const model = saved ?? (await learn(file as EventFile, flags));
  const served = await serve(model, saved && file, flags);
  await writeModel(flags, model);

  const source = nameOf(path ?? (flags.model as string));
  const table = tabulate(served);
  const isNamed = Boolean(flags.user ?? flags.likes ?? flags.similar);
  const { eventColumns, values, events, method, lambda, rank, heldBack } = model;
  await present(flags, {
    title: `Recommendations from ${source}`,
    summary: [...(file ? describeEvents(source, file, model) : []), ...describeRecommender(model)],
    table: isNamed ? table : table.slice(0, Math.min(Math.max(SHOWN, flags.top), TABLE_ROWS)),
    notes: file?.notes,
    warnings: [...model.warnings, ...served.warnings],
    hint: isNamed ? undefined : `To write the lists of ${plural(served.total, 'user')}, add -o FILE.`,
    written: [flags.output, flags.saveModel],
    json: () => ({
      ...{
        columns: file?.columns ?? eventColumns,
        values,
        users: model.users.length,
        items: model.items.length,
        events,
      },
      ...{ method, lambda, rank, heldBack },
      lists: served.lists.map(({ name, items }) => ({
        [served.subject]: name,
        items: items.map((entry) => ({ ...entry, item: String(entry.item), because: entry.because.map(String) })),
      })),
    }),
    sections: () => [
      {
        title: table.length > TABLE_ROWS || served.lists.length < served.total ? 'The first lists' : 'The lists',
        caption: 'A score orders one list. It is neither a rating nor a probability.',
        table: table.slice(0, TABLE_ROWS),
      },
    ],
  });
}

async function readEvents(path: string, flags: Flags, saved?: Recommender): Promise<EventFile> {
  const options = Object.fromEntries(Object.entries(flags).filter(([key]) => key in readRules));
  const values = saved?.values ?? flags.values;
  const file = await withSource(path, flags, async (bytes) =>
    naming(path, () => readEventFile(bytes, { ...options, values })),
  );
  for (const note of file.notes) printNote(`${nameOf(path)}: ${note}`);
  return file;
}

function learn(file: EventFile, { values, lambda, rank, seed, threads }: Flags): Promise<Recommender> {
  const work = new Work({ threads });
  return fitEvents(file, {
    engine: { fitRecommender: (events, options) => work.run('fitRecommender', file.users.length, events, options) },
    ...{ values, lambda, rank, seed },
  });
}

async function serve(model: Recommender, recent: EventFile | undefined, flags: Flags): Promise<Served> {
  const { top, user, likes, similar, among, output: target } = flags;
  const keep = flags.json || user || similar ? Number.POSITIVE_INFINITY : Math.ceil(TABLE_ROWS / top);
  const written = target === undefined ? undefined : new OutputFile(target);
  const output = written && {
    format: formatNamedBy(target as string) ?? 'csv',
    write: (bytes: Uint8Array) => written.write(bytes),
  };
  const bar = new ProgressBar();
  try {
    const asked = { top, users: user, likes, similar, among, recent };
    const served = await serveLists(model, { ...asked, keep, output, onProgress: (progress) => bar.show(progress) });
    await written?.commit();
    return served;
  } finally {
    bar.clear();
    await written?.discard();
  }
}

function describeEvents(name: string, { users, columns, unused }: EventFile, { values }: Recommender): string[] {
  const { user, item, rating } = columns;
  const isUsed = rating !== undefined && values !== 'none';
  const value = isUsed ? `, ${describe(rating)} as the ${values === 'counts' ? 'count' : 'rating'}` : '';
  const aside = isUsed || rating === undefined ? unused : [rating, ...unused];
  return [
    `Read ${name}: ${plural(users.length, 'event')}.`,
    `  Took ${describe(user)} as the user, ${describe(item)} as the item${value}.`,
    ...(aside.length > 0 ? [`  Not used: ${describeList(aside)}`] : []),
  ];
}

function tabulate({ subject, lists }: Served): Row[] {
  return lists.flatMap(({ name, items }) =>
    items.map(({ item, score, because, fallback }) => ({
      [subject === 'user' ? 'user' : 'similar to']: name,
      item: String(item),
      score: Number(score.toPrecision(3)),
      because: fallback ? '(popular)' : because.join(', '),
    })),
  );
}
