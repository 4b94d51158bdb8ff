// Figures as Observable Plot draws them. Text takes the page's colour, and strength is shown by opacity, never by a
// ramp from white, so one chart serves a light page and a dark one.

import * as Plot from '@observablehq/plot';
import type { AffinityFigure } from './figures/affinity.js';
import type { ConvergenceFigure } from './figures/convergence.js';
import type { LoadingsFigure } from './figures/loadings.js';
import type { MapFigure } from './figures/map.js';
import type { OutliersFigure, Tile } from './figures/outliers.js';
import type { ScoresFigure } from './figures/scores.js';
import { extent } from './figures/shared.js';
import type { SpectrumFigure } from './figures/spectrum.js';

export type Figure =
  ScoresFigure | MapFigure | SpectrumFigure | LoadingsFigure | OutliersFigure | AffinityFigure | ConvergenceFigure;

export interface ChartOptions {
  /** In pixels. Default 640. The chart shrinks to fit a narrower parent. */
  width?: number;
  /** In pixels. The default depends on the chart. */
  height?: number;
  /** Where there is no global one, as on a server: the document of jsdom or the like. */
  document?: Document;
}

/** An `<svg>`, or a `<figure>` that holds one and its legend. */
export type Chart = HTMLElement | SVGSVGElement;

// biome-ignore format: a palette
const PALETTE = ['#4c84e0', '#ee8a2b', '#2fa872', '#e0529c', '#9d6ff0', '#2bb3c9', '#c9a80e', '#a9744f', '#8a94a3', '#8fbc3a'];
const [BLUE, ORANGE, RED] = [PALETTE[0], PALETTE[1], '#ee4b3c'];
const MOST_IN_LEGEND = 24;
const LINE_HEIGHT = 16;

export function draw(figure: Figure, { width = 640, height, document }: ChartOptions = {}): Chart {
  const design = designOf(figure, width);
  return Plot.plot({
    style: '--plot-background: var(--lowrank-background, Canvas); font-size: 12px; overflow: visible',
    marginTop: 28,
    marginBottom: 40,
    marginLeft: 52,
    ...design,
    width,
    height: height ?? design.height ?? within(240, 0.6 * width, 340),
    document,
  });
}

function designOf(figure: Figure, width: number): Plot.PlotOptions {
  switch (figure.kind) {
    case 'scores':
      return scores(figure, width);
    case 'map':
      return map(figure, width);
    case 'spectrum':
      return spectrum(figure);
    case 'loadings':
      return loadings(figure, width);
    case 'outliers':
      return outliers(figure, width);
    case 'affinity':
      return affinity(figure, width);
    case 'convergence':
      return convergence(figure);
  }
}

function scores(figure: ScoresFigure, width: number): Plot.PlotOptions {
  const { axes, groups } = figure;
  return {
    ariaLabel: `Scores: ${axes[1]} against ${axes[0]}`,
    height: within(280, 0.8 * width, 600),
    grid: true,
    inset: 8,
    x: { label: axes[0], tickFormat: number },
    y: { label: axes[1], tickFormat: number },
    color: categories(groups),
    opacity: { type: 'identity' },
    marks: dots(figure, width),
  };
}

/** A map's axes mean nothing, so it has none, and the names on it stand in for a legend. */
function map(figure: MapFigure, width: number): Plot.PlotOptions {
  const { groups, names } = figure;
  const [marks, tip] = dots(figure, width);
  const text = ({ group }: { group: number }): string => shorten(groups[group], 24);
  const halo = { stroke: 'var(--plot-background)', strokeWidth: 4, fill: 'currentColor' };
  return {
    ariaLabel: 'Map: similar rows lie together',
    height: within(280, 0.8 * width, 600),
    ...{ marginTop: 4, marginRight: 4, marginBottom: 4, marginLeft: 4, inset: 16, axis: null },
    color: groups.length > 0 ? { ...categories(groups), legend: false } : undefined,
    opacity: { type: 'identity' },
    marks: [
      Plot.frame({ strokeOpacity: 0.15 }),
      marks,
      Plot.text(names, { x: 'x', y: 'y', text, fontSize: 16, fontWeight: 700, ...halo }),
      tip,
    ],
  };
}

function dots({ groups, points }: ScoresFigure | MapFigure, width: number): [dots: Plot.Markish, tip: Plot.Markish] {
  type Point = (typeof points)[number];
  const [, fullest] = extent(points.map(({ count }) => count));
  const title = ({ name, group, count }: Point): string =>
    lines(name, groups[group], count > 1 && `and ${number(count - 1)} more nearby`);
  return [
    Plot.dot(points, {
      x: 'x',
      y: 'y',
      r: fullest > 1 ? Math.max(1.5, width / 260) : points.length > 500 ? 2.5 : 4,
      fill: groups.length > 0 ? 'group' : BLUE,
      fillOpacity: fullest > 1 ? ({ count }: Point) => 0.4 + (0.6 * Math.log(count)) / Math.log(fullest) : 0.8,
    }),
    Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title })),
  ];
}

function spectrum({ measure, values, total, used }: SpectrumFigure): Plot.PlotOptions {
  const x = (_: number, k: number): number => k + 1;
  const y = (value: number): number => value;
  const label = values.length < total ? `Number (the first ${values.length} of ${number(total)})` : 'Number';
  return {
    ariaLabel: `Spectrum: ${measure}`,
    x: { label, domain: [0.5, values.length + 0.5], ticks: wholeTicks(values.length), tickFormat: number },
    y: { label: measure, grid: true, nice: true, tickFormat: number },
    marks: [
      used === undefined
        ? [Plot.ruleY([0]), Plot.ruleX(values, { x, y, stroke: BLUE, strokeWidth: 2 })]
        : Plot.ruleX(used < values.length ? [used + 0.5] : [], { strokeDasharray: '4 4', strokeOpacity: 0.6 }),
      Plot.dot(values, { x, y, fill: BLUE, r: values.length > 40 ? 2.5 : 4 }),
      Plot.tip(values, Plot.pointerX({ x, y, title: (value: number, k: number) => `${k + 1}: ${number(value)}` })),
    ],
  };
}

function loadings({ components, columns, total, weights }: LoadingsFigure, width: number): Plot.PlotOptions {
  const bars = weights.flatMap((row, fx) => row.map((x, y) => ({ x, y, fx })));
  type Bar = (typeof bars)[number];
  const place = { x: 'x', y: 'y', fx: 'fx' };
  const marginLeft = marginFor(columns, width);
  const isNarrow = (width - marginLeft) / components.length < 160;
  const heading = (k: number): string => (isNarrow ? components[k].replace('Component ', '') : components[k]);
  return {
    ariaLabel: 'Loadings: the weight of each column in each component',
    height: 80 + (LINE_HEIGHT + 2) * columns.length,
    marginLeft,
    x: {
      label: columns.length < total ? `Weight (${columns.length} of ${number(total)} columns)` : 'Weight',
      grid: true,
      tickSpacing: 50,
      tickFormat: number,
    },
    y: { type: 'band' },
    fx: { label: null, tickFormat: heading, padding: 0.12 },
    color: { type: 'identity' },
    marks: [
      namesAxis(columns, marginLeft),
      Plot.barX(bars, { ...place, fill: ({ x }: Bar) => (x < 0 ? ORANGE : BLUE) }),
      Plot.ruleX([0]),
      Plot.tip(bars, Plot.pointerY({ ...place, title: ({ x, y }: Bar) => lines(columns[y], number(x)) })),
    ],
  };
}

/** Rows run across, so that the names of the columns can be read. */
function outliers({ measure, counts, rowEdges, columns, tiles }: OutliersFigure, width: number): Plot.PlotOptions {
  const rows = rowEdges[rowEdges.length - 1];
  const [least, most] = extent(tiles.map(({ size }) => size));
  // Where nearly every tile has a mark, most are noise, and must fade for the rest to stand out.
  const faintest = tiles.length > 0.75 * (rowEdges.length - 1) * columns.length && most > least ? 0.04 : 0.3;
  const opacity = ({ size }: Tile): number =>
    faintest + (1 - faintest) * (most > least ? Math.sqrt((size - least) / (most - least)) : 1);
  const place = {
    x1: ({ rowBin }: Tile) => rowEdges[rowBin] + 0.5,
    x2: ({ rowBin }: Tile) => rowEdges[rowBin + 1] + 0.5,
    y: 'columnBin',
  };
  const title = ({ rowName, columnName, size, count }: Tile): string =>
    lines(
      rowName,
      columnName,
      !counts && `${measure}: ${number(size)}`,
      count > 1 && `and ${number(count - 1)} more nearby`,
    );
  const marginLeft = marginFor(columns, width);
  const range = most > least ? `from ${number(least)} (faint) to ${number(most)}` : number(most);
  return {
    ariaLabel: `${counts ? measure : 'Outlying cells'}, by row and column`,
    height: 68 + columns.length * (columns.length > 40 ? 12 : LINE_HEIGHT + 4),
    marginLeft,
    x: { label: 'Row', domain: [0.5, rows + 0.5], ticks: wholeTicks(rows, width / 110), tickFormat: number },
    y: { type: 'band', domain: [...columns.keys()], padding: 0.08, round: false },
    opacity: { type: 'identity' },
    marks: [
      namesAxis(columns, marginLeft),
      Plot.barX([...columns.keys()], { x1: 0.5, x2: rows + 0.5, y: Plot.identity, fillOpacity: 0.05 }),
      Plot.barX(tiles, { ...place, fill: counts ? BLUE : RED, fillOpacity: opacity, shapeRendering: 'crispEdges' }),
      Plot.text([tiles.length > 0 ? `${measure}: ${range}` : 'None'], {
        frameAnchor: 'top-right',
        dy: -18,
      }),
      Plot.tip(tiles, Plot.pointer({ ...place, title })),
    ],
  };
}

function affinity({ edges, means, clusters }: AffinityFigure, width: number): Plot.PlotOptions {
  const [side, samples] = [edges.length - 1, edges[edges.length - 1]];
  const filled = [...means.keys()].filter((k) => means[k] > 0);
  // A few near-duplicates would otherwise leave all the rest pale.
  const strong = Float64Array.from(filled, (k) => means[k]).sort()[Math.floor(0.97 * filled.length)];
  const block = { x1: 'start', x2: 'end', y1: 'start', y2: 'end' };
  const title = ({ label, start, end }: (typeof clusters)[number]): string =>
    lines(`Cluster ${label}`, `Samples: ${number(end - start)}`);
  return {
    ariaLabel: 'Affinity between samples, ordered by cluster',
    height: width - 4,
    x: { label: 'Samples, ordered by cluster', domain: [0, samples], ticks: wholeTicks(samples), tickFormat: number },
    y: { label: null, domain: [samples, 0], ticks: wholeTicks(samples), tickFormat: number },
    opacity: { type: 'identity' },
    marks: [
      Plot.rect(filled, {
        x1: (k: number) => edges[k % side],
        x2: (k: number) => edges[(k % side) + 1],
        y1: (k: number) => edges[Math.floor(k / side)],
        y2: (k: number) => edges[Math.floor(k / side) + 1],
        fill: BLUE,
        fillOpacity: (k: number) => Math.min(1, means[k] / strong) ** 0.7,
        shapeRendering: 'crispEdges',
      }),
      Plot.frame({ strokeOpacity: 0.25 }),
      Plot.rect(clusters, { ...block, stroke: ORANGE }),
      Plot.tip(clusters, Plot.pointer({ ...block, title, maxRadius: width })),
    ],
  };
}

function convergence({ steps }: ConvergenceFigure): Plot.PlotOptions {
  type Step = (typeof steps)[number];
  const stages = [...new Set(steps.map(({ stage }) => stage))];
  const colour = ({ stage }: Step): number => stages.indexOf(stage);
  const place = { x: 'iteration', y: 'residual' };
  const title = ({ stage, iteration, residual }: Step): string =>
    lines(`${stage}, iteration ${iteration}`, `Residual: ${number(residual)}`);
  return {
    ariaLabel: 'Convergence: the residual at each iteration',
    inset: 6,
    x: { label: 'Iteration', ticks: wholeTicks(steps.at(-1)?.iteration ?? 1), tickFormat: number },
    y: { label: 'Relative residual', type: 'log', grid: true, ticks: 5, tickFormat: '~e' },
    color: categories(stages),
    marks: [
      Plot.line(steps, { ...place, z: 'run', stroke: colour, strokeWidth: 2 }),
      Plot.dot(steps.length <= 100 ? steps : [], { ...place, fill: colour, r: 2.5 }),
      Plot.tip(steps, Plot.pointerX({ ...place, title })),
    ],
  };
}

/** Colours by place in `names`. Given the names themselves, Plot would take a group called "red" for a colour. */
function categories(names: readonly string[]): Plot.ScaleOptions | undefined {
  if (names.length === 0) return undefined;
  const goldenAngle = 137.5;
  return {
    type: 'categorical',
    domain: [...names.keys()],
    range: names.map((_, k) => PALETTE[k] ?? `hsl(${(k * goldenAngle) % 360}, 60%, ${45 + 10 * (k % 3)}%)`),
    legend: names.length <= MOST_IN_LEGEND,
    tickFormat: (k: number) => shorten(names[k], 40) || '(blank)',
  };
}

const LETTER_WIDTH = 6.5;

function marginFor(names: readonly string[], width: number): number {
  return Math.min(0.35 * width, 16 + LETTER_WIDTH * Math.max(4, ...names.map((name) => name.length)));
}

/** Bands are numbered, since two columns may share a name. */
function namesAxis(names: readonly string[], margin: number): Plot.Markish {
  const text = (k: number): string => shorten(names[k], Math.round((margin - 16) / LETTER_WIDTH));
  return Plot.axisY({ label: null, tickSize: 0, tickFormat: text, fontSize: names.length > 40 ? 10 : 11 });
}

/** About `count` round numbers from 1 to `last`. */
function wholeTicks(last: number, count = 6): number[] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(last / count)));
  const step = power * ([1, 2, 5].find((factor) => last / (factor * power) <= 1.4 * count) ?? 10);
  return Array.from({ length: Math.floor(last / step) }, (_, k) => (k + 1) * step);
}

function shorten(text: string, most: number): string {
  const characters = [...text.replace(/\s+/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

const within = (least: number, value: number, most: number): number =>
  Math.round(Math.min(Math.max(value, least), most));

const lines = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n');

function number(value: number): string {
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  const text = isPlain
    ? value.toLocaleString('en-US', size < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 })
    : Number(value.toPrecision(3)).toExponential();
  return text.replace(/^-/, '−');
}
