import type { Figure } from '../../src/plot/draw.js';
import type { Download, Job, Outcome } from '../job.js';
import { AlphaSlider } from '../pieces/alpha-slider.js';
import { chart } from '../pieces/chart.js';
import { command } from '../pieces/command.js';
import { chooser, field, offer, select } from '../pieces/controls.js';
import { h, panel, row } from '../pieces/dom.js';
import { Reading, TABLE_FORMATS } from '../pieces/reading.js';
import { count, derivedName } from '../pieces/words.js';
import { shockedMice } from '../samples/served.js';
import { hiddenGroups } from '../samples/tables.js';
import type { ContrastFacts, ContrastRequest, GroupColumn } from '../worker/contrast.js';

/** A way to take a target and a background from the user's files. */
interface Split {
  /** Says which rows are the background. */
  name: string;
  files: File[];
  by?: string;
  target?: string[];
}

export const contrast: Job = {
  id: 'contrast',
  name: 'Contrast two sets',
  call: 'contrastivePca',
  summary: 'Shows what varies in a target set and not in a background. Plain PCA mostly shows what they share.',
  takes: `A target and then a background, or one table with a column of groups. ${TABLE_FORMATS}`,
  mostFiles: 2,
  samples: [hiddenGroups, shockedMice],

  open(files, desk) {
    const reading = new Reading(files);
    const [backgrounds, colours] = [select('background', []), select('group', [])];
    const slider = new AlphaSlider();
    const choices = [field('Background', backgrounds), field('Colour by', colours), slider.element];
    for (const choice of choices) choice.hidden = true;
    const other = chooser('Choose a background file…', (file) => desk.open([files[0], file]));
    let openedFor = '';
    let surveyed: { key: string; groups: GroupColumn[][] } | undefined;

    return {
      controls: [reading.sheetField, ...choices, ...(desk.sample ? [] : [other]), reading.more],
      async solve(run) {
        const read = await reading.options(run);
        if (surveyed?.key !== JSON.stringify(read)) {
          const groups = await Promise.all(files.map((file) => run.call('groupColumns', { file, options: read })));
          surveyed = { key: JSON.stringify(read), groups };
        }
        const splits = splitsOf(files, surveyed.groups[0]);
        this.awaitsFile = splits.length === 0;
        for (const choice of choices) choice.hidden = this.awaitsFile;
        if (this.awaitsFile)
          return { headline: `${files[0].name} is the target. Now choose its background.`, view: [], downloads: [] };

        const names = splits.map(({ name }) => name);
        const { selectedIndex } = offer(backgrounds, names, desk.sample?.settings?.background);
        const { files: ordered, by, target } = splits[selectedIndex];
        const groups = surveyed.groups[files.indexOf(ordered[0])].map(({ name }) => name);
        offer(colours, groups, desk.sample?.settings?.group ?? groups.find((name) => name !== by));
        choices[1].hidden = groups.length === 0;
        const options = { ...read, by, target, group: colours.value || undefined };
        const request = { files: ordered, options, alpha: slider.alpha };
        const key = JSON.stringify([selectedIndex, options]);
        if (key === openedFor) run.finishFirst();
        const facts = await run.call('contrast', request);
        openedFor = key;
        slider.markChoice(facts.choice);
        return outcomeOf(request, facts);
      },
    };
  },
};

/** Of two files, either may be the background. In one, it is the rows that share a value of a column. */
function splitsOf(files: File[], groups: GroupColumn[]): Split[] {
  if (files.length === 2) {
    const nameOf = (k: number): string => files[k].name + (files[0].name === files[1].name ? ` (${k + 1})` : '');
    return [
      { name: nameOf(1), files },
      { name: nameOf(0), files: files.toReversed() },
    ];
  }
  return groups.flatMap(({ name: by, values }) =>
    values.map((value) => ({ name: `${by} = ${value}`, files, by, target: values.filter((other) => other !== value) })),
  );
}

function outcomeOf(request: ContrastRequest, { rows, figures, notes, warnings }: ContrastFacts): Outcome {
  const { files, options, alpha } = request;
  const drawn = (figure?: Figure, height?: number): HTMLElement =>
    figure ? chart(figure, height) : h('p', { className: 'hint' }, 'The rows differ here only by rounding.');
  const [scores, loadings] = (['scores', 'loadings'] as const).map(
    (table): Download => ({
      name: derivedName(files[0], `${table}.csv`),
      label: table === 'loadings' ? 'Download the loadings' : undefined,
      make: ({ call }) => call('contrastTable', { ...request, table }),
    }),
  );
  const names = files.map(({ name }) => name);
  const flags = { ...options, alpha, fill: true, output: scores.name, loadings: loadings.name };
  return {
    headline: `${count(rows[0], 'row')} against a background of ${rows[1].toLocaleString('en')}`,
    notes,
    warnings,
    view: [
      row(
        panel('Plain PCA', drawn(figures.plain, 320)),
        panel(
          `Contrastive PCA, ${alpha === undefined ? 'α chosen by UCA' : `α = ${alpha}`}`,
          drawn(figures.scores, 320),
        ),
      ),
      panel('The columns that make the contrast', drawn(figures.loadings)),
    ],
    downloads: [scores, loadings],
    command: () => command('contrast', names, flags),
  };
}
