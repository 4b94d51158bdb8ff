export { type ClusterTree, cutTree } from './cut/tree.js';
export { type EmbeddingModel, type EmbedOptions, type EmbedResult, embed } from './embed.js';
export { type NeighborGraphOptions, neighborGraph } from './neighbor-graph.js';
export type { RowsLike } from './space/rows.js';
export type { ScaleOption } from './space/space.js';
