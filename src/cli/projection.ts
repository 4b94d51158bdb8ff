// What `pca` and `contrast` share: flags, files and charts for components and scores.

import type { Command } from 'commander';
import type { TextColumn } from '../io/types.js';
import { figuresOf, type Projection, type ProjectionTables } from '../jobs/samples/projection.js';
import type { AnySamples } from '../jobs/samples/samples.js';
import type { LoadingsFigure } from '../plot/figures/loadings.js';
import { FILL_HELP } from './input.js';
import { writeTable } from './output.js';
import type { Section } from './report/sections.js';

export interface ProjectionFlags {
  output?: string;
  loadings?: string;
  group?: string;
  fill?: boolean;
}

export function addProjectionFlags(command: Command): void {
  command
    .option('--loadings <file>', "write each column's weight in each component")
    .option('--group <column>', 'colour the report by this column, and keep it out of the analysis')
    .option('--fill', FILL_HELP);
}

export async function writeProjection({ output, loadings }: ProjectionFlags, tables: ProjectionTables): Promise<void> {
  if (output !== undefined) await writeTable(output, tables.scores);
  if (loadings !== undefined) await writeTable(loadings, tables.loadings);
}

/** The scores, and then the loadings. */
export function projectionSections(
  samples: AnySamples,
  projection: Projection,
  groups?: TextColumn,
  title = 'Scores',
): Section[] {
  const figures = figuresOf(samples, projection, groups);
  if (!figures) return [];
  const caption = `Each point is a row${groups ? `, coloured by ${groups.name}` : ''}. Point at one for its name.`;
  return [{ title, caption, figure: figures.scores }, loadingsSection(figures.loadings)];
}

export function loadingsSection(figure: LoadingsFigure): Section {
  return { title: 'Loadings', caption: 'The columns that weigh most in the leading components.', figure };
}
