import type { ReadOptions } from '../../src/io/types.js';
import { writeMatrix } from '../../src/io/write.js';
import { type Clustered, clusterFile } from '../../src/jobs/cluster/cluster.js';
import type { Clusters } from '../../src/jobs/cluster/show.js';
import type { Input } from '../../src/jobs/samples/open.js';
import type { Figure } from '../../src/plot/draw.js';
import { extent } from '../../src/plot/figures/shared.js';
import { blobOf, engineOf, lastOnly, modelBlob, named, type OnProgress, SHARED_FROM } from './support.js';

export interface ClusterRequest {
  file: File;
  options: ReadOptions & { truth?: string };
  /** The count that is fitted for. */
  clusters: number | 'estimate';
  /** Another count, from the same fit. */
  recut?: number;
}

export interface ClusterFacts extends Pick<Clusters, 'clusters' | 'lines'> {
  rows: number;
  fitted: number;
  mostClusters: number;
  /** The file's text columns. */
  labels: string[];
  map: Figure;
  /** Where the rows are pictures, the firmest members of each cluster. */
  strips?: ImageData[];
  summary: string[];
  notes: string[];
  warnings: string[];
}

const [MOST_STRIPS, THUMBNAILS, MOST_PIXELS] = [100, 10, 128 * 128];
const INK = [76, 132, 224];

const fits = lastOnly<Clustered>();

function fitted({ file, options, clusters }: ClusterRequest, onProgress: OnProgress): Promise<Clustered> {
  const engine = engineOf(onProgress, file.size > SHARED_FROM);
  return fits([options, clusters], async () =>
    clusterFile(await named(file), { ...options, engine, options: { clusters } }),
  );
}

export async function cluster(request: ClusterRequest, onProgress: OnProgress): Promise<ClusterFacts> {
  const { samples, model, mostClusters, at, places, summary, warnings } = await fitted(request, onProgress);
  const found = at(request.recut);
  return {
    ...{
      clusters: found.clusters,
      lines: found.lines,
      rows: samples.matrix.rows,
      fitted: model.clusters,
      mostClusters,
    },
    labels: samples.labels.map(({ name }) => name),
    map: found.figure(await places()),
    strips: stripsOf(samples as Input, found.members),
    summary: found.summary,
    notes: [...summary, ...samples.notes],
    warnings,
  };
}

export async function clusterTable(
  request: ClusterRequest & { withPlaces: boolean },
  onProgress: OnProgress,
): Promise<Blob> {
  const { at, places } = await fitted(request, onProgress);
  return blobOf(writeMatrix(at(request.recut).table(request.withPlaces ? await places() : undefined)));
}

export async function clusterModel(request: ClusterRequest, onProgress: OnProgress): Promise<Blob> {
  return modelBlob((await fitted(request, onProgress)).model);
}

function stripsOf({ matrix, source }: Input, members: number[][]): ImageData[] | undefined {
  const [, height, width, more] = source.table.shape;
  if (width === undefined || more !== undefined || width * height !== matrix.cols || matrix.cols > MOST_PIXELS)
    return undefined;
  const pitch = Math.ceil(1.2 * width);
  return members.slice(0, MOST_STRIPS).map((rows) => {
    const strip = new ImageData(THUMBNAILS * pitch, height);
    for (const [k, row] of rows.slice(0, THUMBNAILS).entries()) {
      const [least, most] = extent([...matrix.row(row)].filter(Number.isFinite));
      for (const [p, value] of matrix.row(row).entries()) {
        const at = Math.floor(p / width) * strip.width + k * pitch + (p % width);
        strip.data.set([...INK, (255 * (value - least)) / (most - least)], 4 * at);
      }
    }
    return strip;
  });
}
