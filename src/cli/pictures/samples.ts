// A folder of pictures as a table, for clustering.

import { join, posix } from 'node:path';
import { Matrix } from '../../core/matrix.js';
import type { Samples } from '../../jobs/samples/samples.js';
import type { Section } from '../report/sections.js';
import { resized, shrunk, toGrey } from './picture.js';
import { readEach, readPicture } from './read.js';

const [THUMBNAIL_SIDE, THUMBNAILS, MOST_CLUSTERS] = [96, 12, 40];

/** A row for each picture: its brightness at `side` × `side` pixels. Its labels are "file" and "folder". */
export async function readPicturesAsSamples(folder: string, names: string[], side: number): Promise<Samples> {
  const rows = await readEach(folder, names, (picture) => resized(toGrey(picture), side, side).data);
  const folders = names.map((name) => posix.dirname(name));
  const labels = [
    { name: 'file', values: names, position: 0 },
    { name: 'folder', values: folders, position: 1 },
  ];
  return {
    name: folder,
    matrix: Matrix.from(rows),
    columns: undefined,
    labels: new Set(folders).size > 1 ? labels : labels.slice(0, 1),
    notes: [],
    rowName: (i) => names[i],
    columnName: (j) => `pixel ${j + 1}`,
  };
}

/** Some pictures of each cluster, evenly spaced so that a mixed one looks mixed. */
export async function gallerySection(
  { name: folder, rowName }: Pick<Samples, 'name' | 'rowName'>,
  members: readonly number[][],
): Promise<Section> {
  const rows = [];
  for (const [cluster, all] of members.slice(0, MOST_CLUSTERS).entries()) {
    const pictures = [];
    for (let k = 0, shown = Math.min(all.length, THUMBNAILS); k < shown; k++) {
      const label = rowName(all[Math.floor((k * all.length) / shown)]);
      pictures.push({ label, picture: shrunk(await readPicture(join(folder, label)), THUMBNAIL_SIDE) });
    }
    rows.push({ label: `Cluster ${cluster}`, pictures });
  }
  const caption = `Up to ${THUMBNAILS} from each${members.length > MOST_CLUSTERS ? ` of the first ${MOST_CLUSTERS}` : ''}.`;
  return { title: 'Pictures', caption, gallery: { rows, side: THUMBNAIL_SIDE, thumbnails: true } };
}
