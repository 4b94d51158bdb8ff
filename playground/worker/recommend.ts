import { type EventFile, type EventFileOptions, readEventFile } from '../../src/jobs/event-file.js';
import { describeRecommender, fitEvents, type Served, type Serving, serveLists } from '../../src/jobs/recommend.js';
import { inFile } from '../../src/jobs/samples/open.js';
import type { Recommender } from '../../src/recommend/index.js';
import { engineOf, Gathered, lastOnly, modelBlob, named, type OnProgress } from './support.js';

export interface RecommendRequest {
  file: File;
  options: EventFileOptions;
  asked: Pick<Serving, 'top' | 'users' | 'likes' | 'similar'>;
}

export interface RecommendFacts extends Served {
  columns: EventFile['columns'];
  unused: string[];
  /** Some of the names that can be asked for. */
  users: string[];
  items: string[];
  summary: string[];
  notes: string[];
}

/** The lists that the page shows, and the names that it suggests. The download has every list. */
const [MOST_LISTS, MOST_NAMES] = [200, 2000];

const fits = lastOnly<{ events: EventFile; model: Recommender }>();

function fitted({ file, options }: RecommendRequest, onProgress: OnProgress): ReturnType<typeof fits> {
  return fits(options, async () => {
    const { name, bytes } = await named(file);
    const events = inFile(name, () => readEventFile(bytes, options));
    return { events, model: await fitEvents(events, { engine: engineOf(onProgress, false), values: options.values }) };
  });
}

export async function recommend(request: RecommendRequest, onProgress: OnProgress): Promise<RecommendFacts> {
  const { events, model } = await fitted(request, onProgress);
  const served = await serveLists(model, { ...request.asked, keep: MOST_LISTS, onProgress });
  const [users, items] = [model.users, model.items].map((names) => names.slice(0, MOST_NAMES).map(String));
  const { columns, unused, notes } = events;
  return {
    ...{ ...served, columns, unused, notes, users, items },
    summary: describeRecommender(model),
    warnings: [...model.warnings, ...served.warnings],
  };
}

export async function recommendedLists(request: RecommendRequest, onProgress: OnProgress): Promise<Blob> {
  const output = new Gathered('csv');
  await serveLists((await fitted(request, onProgress)).model, { ...request.asked, keep: 0, output, onProgress });
  return output.blob;
}

export async function recommender(request: RecommendRequest, onProgress: OnProgress): Promise<Blob> {
  return modelBlob((await fitted(request, onProgress)).model);
}
