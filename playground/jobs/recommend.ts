import type { EventFileOptions } from '../../src/jobs/event-file.js';
import type { Job } from '../job.js';
import { command } from '../pieces/command.js';
import { field, listIn, numberIn, numberInput, select } from '../pieces/controls.js';
import { h, panel } from '../pieces/dom.js';
import { PagedList } from '../pieces/paged-list.js';
import { Reading } from '../pieces/reading.js';
import { brief, count, derivedName } from '../pieces/words.js';
import { baskets } from '../samples/events.js';
import type { RecommendFacts } from '../worker/recommend.js';

export const recommend: Job = {
  id: 'recommend',
  name: 'Recommend',
  call: 'fitRecommender',
  summary: 'Gives each user the items that they are likeliest to choose next, and says why.',
  takes: 'Clicks, purchases or ratings: a line each, with a user and an item',
  mostFiles: 1,
  samples: [baskets],

  open([file]) {
    const reading = new Reading([file], { columnsLabel: 'User, item, rating' });
    const question = select('question', [
      ['users', 'users'],
      ['likes', 'a new user who likes'],
      ['similar', 'items that go with'],
    ]);
    const names = h('input', { type: 'text', name: 'names', placeholder: 'all users' });
    const suggestions = h('datalist', { id: 'known-names' });
    names.setAttribute('list', suggestions.id);
    question.onchange = () => {
      Object.assign(names, { value: '', placeholder: question.value === 'users' ? 'all users' : 'items, with commas' });
    };
    const length = numberInput('top', { min: '1', max: '1000', value: '10', required: true });
    const kind = select('values', [['', 'automatic'], 'ratings', 'counts', ['none', 'nothing of use']]);
    let fittedFor = '';

    return {
      controls: [
        ...[reading.sheetField, field('Lists for', question), field('Names', names), suggestions],
        ...[field('Items in a list', length), field('Third column holds', kind), reading.more],
      ],
      async solve(run) {
        const options = {
          ...(await reading.options(run)),
          values: (kind.value || undefined) as EventFileOptions['values'],
        };
        const [top, given] = [numberIn(length) as number, listIn(names)];
        const request = { file, options, asked: { top, [question.value]: given } };
        if (JSON.stringify(options) === fittedFor) run.finishFirst();
        const facts = await run.call('recommend', request);
        fittedFor = JSON.stringify(options);
        const known = question.value === 'users' ? facts.users : facts.items;
        suggestions.replaceChildren(...known.map((name) => h('option', { value: name.replaceAll(',', '\\,') })));
        const [output, saveModel] = [derivedName(file, 'recommended.csv'), derivedName(file, 'model.json')];
        const flags = { ...options, top, [question.value.replace('users', 'user')]: given, output, saveModel };
        return {
          headline: `${facts.total === 1 ? 'A list' : 'Lists'} for ${count(facts.total, facts.subject === 'user' ? 'user' : 'item')}`,
          notes: facts.notes,
          warnings: facts.warnings,
          view: [h('p', {}, describeFit(facts)), listsOf(facts)],
          downloads: [
            { name: output, make: ({ call }) => call('recommendedLists', request) },
            { name: saveModel, label: 'Save the model', make: ({ call }) => call('recommender', request) },
          ],
          command: () => command('recommend', [file.name], flags),
        };
      },
    };
  },
};

function describeFit({ columns: { user, item, rating }, summary }: RecommendFacts): string {
  const third = rating === undefined ? '' : `, with “${rating}” beside them`;
  return [`Took “${user}” as the user and “${item}” as the item${third}.`, ...summary].join(' ');
}

function listsOf({ subject, lists, total }: RecommendFacts): HTMLElement {
  const lines = lists.flatMap(({ name, items }) => items.map((entry, rank) => ({ ...entry, name, rank })));
  const heads = [subject === 'user' ? 'User' : 'Goes with', 'Item', 'Score', 'Because of'];
  const list = new PagedList(heads, lines, ({ name, rank, item, score, because, fallback }) => [
    rank === 0 && h('strong', {}, name),
    String(item),
    brief(score),
    fallback ? '(popular)' : because.join(', '),
  ]);
  const which = lists.length < total ? `The first ${lists.length} lists` : 'The lists';
  return panel(`${which}. A score orders one list, and is neither a rating nor a probability.`, list.element);
}
