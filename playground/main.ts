import { clusters } from './jobs/clusters.js';
import { contrast } from './jobs/contrast.js';
import { denoise } from './jobs/denoise.js';
import { holes } from './jobs/holes.js';
import { inpaint } from './jobs/inpaint.js';
import { recommend } from './jobs/recommend.js';
import { video } from './jobs/video.js';
import { watch } from './jobs/watch.js';
import { wrongCells } from './jobs/wrong-cells.js';
import { byId, h } from './pieces/dom.js';
import { Workbench } from './workbench.js';

const JOBS = [wrongCells, holes, watch, recommend, contrast, clusters, denoise, inpaint, video];

const workbench = new Workbench();
const links = JOBS.map(({ id, name, call }) => h('a', { href: `#${id}` }, h('span', {}, name), h('code', {}, call)));
byId('jobs').append(...links);

function followAddress(): void {
  const job = JOBS.find(({ id }) => `#${id}` === location.hash) ?? JOBS[0];
  for (const [k, link] of links.entries()) link.ariaCurrent = JOBS[k] === job ? 'page' : null;
  document.title = `${job.name} · lowrank playground`;
  workbench.show(job);
}

addEventListener('hashchange', followAddress);
followAddress();
