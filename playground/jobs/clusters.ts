import type { Job, Run } from '../job.js';
import { chart } from '../pieces/chart.js';
import { command } from '../pieces/command.js';
import { field, numberIn, numberInput, offer, select, slider } from '../pieces/controls.js';
import { h, panel } from '../pieces/dom.js';
import { PagedList } from '../pieces/paged-list.js';
import { contextOf } from '../pieces/pictures.js';
import { Reading, TABLE_FORMATS } from '../pieces/reading.js';
import { count, derivedName } from '../pieces/words.js';
import { digits } from '../samples/pictures.js';
import { crossingLines } from '../samples/tables.js';
import type { ClusterFacts, ClusterRequest } from '../worker/clusters.js';

export const clusters: Job = {
  id: 'clusters',
  name: 'Cluster',
  call: 'subspaceClustering',
  summary: 'Puts similar rows into groups, draws a map of them, and says what sets each apart. It is given no labels.',
  takes: TABLE_FORMATS,
  mostFiles: 1,
  samples: [digits, crossingLines],

  open([file], desk) {
    const reading = new Reading([file]);
    const wanted = numberInput('clusters', { min: '1', placeholder: 'estimate' });
    const shown = slider('Merge or split', 'recut', { min: '1' });
    const truths = select('truth', [['', 'nothing'], ...[desk.sample?.settings?.truth ?? []].flat()]);
    const truthField = field('Compare with', truths);
    shown.field.hidden = true;
    truthField.hidden = true;
    let fittedFor = '';

    return {
      controls: [reading.sheetField, field('Clusters to look for', wanted), shown.field, truthField, reading.more],
      async solve(run) {
        const options = { ...(await reading.options(run)), truth: truths.value || undefined };
        const clusters = numberIn(wanted) ?? 'estimate';
        const key = JSON.stringify([options, clusters]);
        if (key === fittedFor) run.finishFirst();
        const asked: ClusterRequest = {
          file,
          options,
          clusters,
          recut: key === fittedFor ? shown.input.valueAsNumber : undefined,
        };
        const facts = await run.call('cluster', asked);
        if (key !== fittedFor) shown.set({ max: String(facts.mostClusters), value: String(facts.clusters) });
        fittedFor = key;
        shown.field.hidden = facts.mostClusters < 2;
        offer(truths, [['', 'nothing'], ...facts.labels]);
        truthField.hidden = facts.labels.length === 0;

        const recut = facts.clusters === facts.fitted ? undefined : facts.clusters;
        const [output, map] = [derivedName(file, 'clusters.csv'), derivedName(file, 'map.csv')];
        // The model knows only the count that it was fitted for.
        const saveModel = recut ? undefined : derivedName(file, 'model.json');
        return {
          headline: `${count(facts.rows, 'row')} in ${count(facts.clusters, 'cluster')}`,
          notes: facts.notes,
          warnings: facts.warnings,
          view: [
            ...facts.summary.map((line) => h('p', {}, line)),
            panel(
              'Similar rows lie together. Long distances mean little.',
              chart(facts.map, Math.min(480, innerWidth)),
            ),
            listOf(facts),
          ],
          downloads: [
            { name: output, make: ({ call }) => call('clusterTable', { ...asked, withPlaces: false }) },
            {
              name: map,
              label: 'With places on the map',
              make: ({ call }) => call('clusterTable', { ...asked, withPlaces: true }),
            },
            ...(saveModel
              ? [{ name: saveModel, label: 'Save the model', make: ({ call }: Run) => call('clusterModel', asked) }]
              : []),
          ],
          command: () => command('cluster', [file.name], { ...options, clusters, recut, output, map, saveModel }),
        };
      },
    };
  },
};

function listOf({ lines, strips }: ClusterFacts): HTMLElement {
  const keys = Object.keys(lines[0]);
  const heads = keys.map((key) => (key === 'samples' ? 'Rows' : key[0].toUpperCase() + key.slice(1)));
  const picture = (strip: ImageData, cluster: number): HTMLElement => {
    const { width, height } = strip;
    const canvas = h('canvas', {
      width,
      height,
      className: 'strip',
      role: 'img',
      ariaLabel: `Members of cluster ${cluster}`,
    });
    contextOf(canvas).putImageData(strip, 0, 0);
    return canvas;
  };
  return new PagedList(heads, lines, (line, _, k) =>
    keys.map((key) => (key === 'such as' && strips?.[k] ? picture(strips[k], k) : line[key].toLocaleString('en'))),
  ).element;
}
