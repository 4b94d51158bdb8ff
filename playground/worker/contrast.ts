import type { ReadOptions } from '../../src/io/types.js';
import { writeMatrix } from '../../src/io/write.js';
import { type Contrasted, contrastSets } from '../../src/jobs/contrast.js';
import { excluding, openInput } from '../../src/jobs/samples/open.js';
import { figuresOf } from '../../src/jobs/samples/projection.js';
import { openSets, type SetOptions, type Sets } from '../../src/jobs/samples/sets.js';
import type { Figure } from '../../src/plot/draw.js';
import { blobOf, engineOf, lastOnly, named, type OnProgress, SHARED_FROM } from './support.js';

export interface GroupColumn {
  name: string;
  values: string[];
}

export interface ContrastRequest {
  /** The target first. */
  files: File[];
  options: SetOptions;
  alpha?: number;
}

export interface ContrastFacts {
  rows: [target: number, background: number];
  /** The weight of the background that UCA chooses. */
  choice: number;
  /** None where the rows differ only by rounding. */
  figures: Partial<Record<'plain' | 'scores' | 'loadings', Figure>>;
  notes: string[];
  warnings: string[];
}

const MOST_GROUPS = 24;
/** A column of numbers with so few values may be a code for groups. */
const MOST_CODES = 4;

/** The columns that sort a file's rows into a few groups. */
export async function groupColumns({ file, options }: { file: File; options: ReadOptions }): Promise<GroupColumn[]> {
  const contents = await named(file);
  const { matrix, columns = [], labels } = openInput(contents, options);
  const isCode = (_: string, j: number): boolean => {
    const seen = new Set<number>();
    for (let i = 0; i < matrix.rows && seen.size <= MOST_CODES; i++) seen.add(matrix.get(i, j));
    return seen.size <= MOST_CODES && [...seen].every(Number.isInteger);
  };
  const codes = columns.filter((name, j) => isCode(name, j) && columns.indexOf(name) === columns.lastIndexOf(name));
  const hasCodes = codes.length > 0 && codes.length < columns.length;
  const coded = hasCodes ? openInput(contents, excluding(options, ...codes)).labels : [];
  return [...labels, ...coded.filter(({ name }) => codes.includes(name))]
    .map(({ name, values }) => ({ name, values: [...new Set(values)].filter(Boolean) }))
    .filter(({ values }) => values.length > 1 && values.length <= Math.min(MOST_GROUPS, matrix.rows / 2));
}

/** What stays the same while the slider moves. */
const baselines = lastOnly<{ sets: Sets; notes: string[]; plain: Contrasted; uca: Contrasted }>();

async function solve(
  { files, options, alpha }: ContrastRequest,
  onProgress: OnProgress,
): Promise<Awaited<ReturnType<typeof baselines>> & { chosen: Contrasted }> {
  const engine = engineOf(onProgress, files[0].size > SHARED_FROM);
  const at = (sets: Sets, alpha?: number): Promise<Contrasted> =>
    contrastSets(sets, { engine, group: options.group, options: alpha === undefined ? {} : { method: 'cpca', alpha } });
  const baseline = await baselines([files, options], async () => {
    const notes: string[] = [];
    const filling = { engine, fill: true, onNote: (note: string) => notes.push(note) };
    const sets = await openSets(await Promise.all(files.map(named)), { ...options, ...filling });
    return { sets, notes, plain: await at(sets, 0), uca: await at(sets) };
  });
  return { ...baseline, chosen: alpha === undefined ? baseline.uca : await at(baseline.sets, alpha) };
}

export async function contrast(request: ContrastRequest, onProgress: OnProgress): Promise<ContrastFacts> {
  const { sets, notes, plain, uca, chosen } = await solve(request, onProgress);
  const figuresFor = ({ views, groups }: Contrasted): ReturnType<typeof figuresOf> =>
    figuresOf(sets.target, views[0], groups);
  return {
    rows: [sets.target.matrix.rows, sets.backgrounds[0].matrix.rows],
    choice: uca.views[0].multipliers[0],
    figures: { ...figuresFor(chosen), plain: figuresFor(plain)?.scores },
    notes: [...sets.summary, ...notes],
    warnings: chosen.warnings,
  };
}

export async function contrastTable(
  request: ContrastRequest & { table: keyof Contrasted['tables'] },
  onProgress: OnProgress,
): Promise<Blob> {
  return blobOf(writeMatrix((await solve(request, onProgress)).chosen.tables[request.table]));
}
