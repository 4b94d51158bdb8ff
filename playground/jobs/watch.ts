import * as Plot from '@observablehq/plot';
import type { Alert } from '../../src/jobs/watch/watch.js';
import { telling } from '../../src/jobs/words.js';
import type { Job } from '../job.js';
import { responsive } from '../pieces/chart.js';
import { command, pathTo } from '../pieces/command.js';
import { FileSlot, field, numberIn, numberInput, select } from '../pieces/controls.js';
import { h, panel } from '../pieces/dom.js';
import { PagedList, rowCell } from '../pieces/paged-list.js';
import { Reading } from '../pieces/reading.js';
import { count, derivedName } from '../pieces/words.js';
import { plant } from '../samples/events.js';
import type { Stretch, WatchFacts } from '../worker/watch.js';

export const watch: Job = {
  id: 'watch',
  name: 'Watch a stream',
  call: 'OnlineRobustPca',
  summary:
    'Reads a log row by row, as if it were arriving. Reports wrong readings, and when a sensor fails and recovers.',
  takes: 'CSV or JSON Lines of any length, with a column for each sensor',
  mostFiles: 1,
  samples: [plant],

  open([file]) {
    const reading = new Reading([], {
      only: ['missing', 'exclude', 'columns', 'header', 'skipRows', 'delimiter', 'decimal', 'encoding'],
    });
    const limit = numberInput('threshold', { min: '1', step: 'any', placeholder: '5' });
    const warmup = numberInput('warmup', { min: '20', placeholder: '200' });
    const saved = new FileSlot('Go on from a checkpoint…', 'checkpoint');
    return {
      controls: [
        field('Threshold, in deviations', limit),
        field('Rows to learn from', warmup),
        saved.element,
        reading.more,
      ],
      async solve(run) {
        const options = { ...(await reading.options(run)), threshold: numberIn(limit), warmup: numberIn(warmup) };
        const from = saved.file;
        const facts = await run.call('watch', { file, options, checkpoint: from });
        const { alerts, rows, notes, warnings } = facts;
        const [lines, checkpoint] = [derivedName(file, 'findings.jsonl'), derivedName(file, 'checkpoint.json')];
        const faults = alerts.filter(({ event }) => event === 'start').length;
        const others = alerts.filter(({ event }) => event === undefined).length;
        const before = from
          ? from.name === checkpoint
            ? ''
            : `cp ${pathTo(from.name)} ${pathTo(checkpoint)}\n`
          : '# It goes on from the checkpoint, if that exists.\n';
        return {
          headline: `${count(faults, 'lasting fault')} and ${count(others, 'other finding')} in ${count(rows, 'row')}`,
          notes,
          warnings,
          view: viewOf(facts),
          downloads: [
            { name: derivedName(file, 'findings.csv'), make: ({ call }) => call('alertList', alerts) },
            { name: lines, label: 'As JSON Lines', make: ({ call }) => call('alertLines', alerts) },
            { name: checkpoint, label: 'Save a checkpoint', make: () => facts.checkpoint },
          ],
          command: () =>
            `${before}${command('watch', [file.name], { ...options, checkpoint, json: true })} > ${pathTo(lines)}`,
        };
      },
    };
  },
};

function viewOf({ alerts, columns, traces }: WatchFacts): HTMLElement[] {
  const menu = select(
    'column',
    traces.map((_, col) => [String(col), columns[col]]),
  );
  const place = h('div', {});
  const show = (col: number): void => {
    if (!traces[col]) return;
    menu.value = String(col);
    const own = alerts.filter((alert) => alert.col === col);
    place.replaceChildren(responsive((width) => plot(traces[col], own, width), HEIGHT));
  };
  menu.onchange = () => show(Number(menu.value));
  const drawn = alerts.filter(({ col = traces.length }) => col < traces.length);
  show((drawn.find(({ event }) => event) ?? drawn[0])?.col ?? 0);

  const list = new PagedList(['Row', 'Column', 'Found', 'Expected', 'Reason'], alerts, (alert, line) => {
    const { kind, row, rowName: name, col, columnName, value, expected, reason } = alert;
    const write = telling(value, expected);
    if (col !== undefined) line.onclick = () => show(col);
    return [
      row === undefined ? `line ${alert.line}` : rowCell({ row, name }),
      columnName,
      kind === 'cell' && write(value),
      write(expected),
      alert.event ? h('strong', {}, reason) : reason,
    ];
  });
  const caption = 'Readings in blue, and what was expected in grey. Red marks wrong cells and lasting faults.';
  return [panel(caption, field('Column', menu), place), ...(alerts.length > 0 ? [list.element] : [])];
}

const HEIGHT = 260;
const [BLUE, RED] = ['#4c84e0', '#ee4b3c'];
/** More marks than this would only hide the readings. */
const MOST_MARKS = 2000;

function plot(trace: Stretch[], alerts: Alert[], width: number): Element {
  const endOf = ({ start }: Alert): number =>
    alerts.find((other) => other.event === 'end' && other.start === start)?.end ?? trace[trace.length - 1].row;
  const faults = alerts.filter(({ event }) => event).slice(0, MOST_MARKS);
  const cells = alerts.filter(({ kind, value }) => kind === 'cell' && typeof value === 'number').slice(0, MOST_MARKS);
  return Plot.plot({
    ...{ width, height: HEIGHT, marginLeft: 52, marginBottom: 36, style: 'font-size: 12px; overflow: visible' },
    ariaLabel: 'The readings of one column',
    x: { label: 'Row', ticks: width / 90 },
    y: { label: null, grid: true },
    marks: [
      Plot.rectX(faults, { x1: ({ start = 0 }: Alert) => start + 1, x2: endOf, fill: RED, fillOpacity: 0.1 }),
      Plot.line(trace, { x: 'row', y: 'expected', strokeOpacity: 0.45, strokeWidth: 1 }),
      Plot.areaY(trace, { x: 'row', y1: 'least', y2: 'most', fill: BLUE, stroke: BLUE }),
      Plot.dot(cells, { x: ({ row = 0 }: Alert) => row + 1, y: 'value', fill: RED, r: 4 }),
    ],
  });
}
