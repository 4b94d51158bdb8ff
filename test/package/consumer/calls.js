// The calls whose results must be the same bits on every runtime, through every bundler, and on a pool.
// Plain JavaScript without imports, so that it runs wherever the package does.

/** Entries in (−1, 1) from integer arithmetic alone: Math.sin and its like differ between engines. */
export function noise(rows, cols, seed = 1) {
  let state = seed;
  const data = Float64Array.from({ length: rows * cols }, () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 1_073_741_824 - 1;
  });
  return { data, rows, cols };
}

const build = (rows, cols, entry) => ({
  data: Float64Array.from({ length: rows * cols }, (_, k) => entry(Math.floor(k / cols), k % cols, k)),
  rows,
  cols,
});

/** Rows from `groups` subspaces of three dimensions, with a little noise and a spike in a share of the cells. */
function structured(rows, cols, { groups = 1, spikes = 0, spike = 8 } = {}) {
  const [weights, bases, dust] = [noise(rows, 3, 7).data, noise(3 * groups, cols, 11).data, noise(rows, cols, 13).data];
  return build(rows, cols, (i, j, k) => {
    let sum = Math.abs(dust[k]) < spikes ? spike : 0.01 * dust[k];
    for (let p = 0; p < 3; p++) sum += weights[3 * i + p] * bases[(3 * (i % groups) + p) * cols + j];
    return sum;
  });
}

const withHoles = ({ data, rows, cols }) => build(rows, cols, (_i, _j, k) => (k % 7 === 3 ? Number.NaN : data[k]));

/** Records with every role and type of cell, a few holes and a slipped point. */
export function orders(rows) {
  const { data } = noise(rows, 3, 17);
  return Array.from({ length: rows }, (_, i) => {
    const [items, isExpress] = [Math.round(21 + 20 * data[3 * i]), data[3 * i + 1] > 0];
    return {
      id: BigInt(1000 + i),
      day: i % 31 === 5 ? null : new Date(Date.UTC(2024, 0, 1 + 3 * i)),
      service: i % 29 === 3 ? null : isExpress ? 'express' : 'standard',
      paid: i % 37 === 9 ? null : items < 30,
      items: i % 23 === 2 ? null : BigInt(items),
      price: (i === 7 ? 10 : 1) * Math.round(5 * items + 30 * Number(isExpress) + 2 * data[3 * i + 2]),
    };
  });
}

/** Ratings by users who each keep to one of four shelves. */
export function shelves(users, items) {
  const { data } = noise(users, 20, 19);
  return Array.from({ length: 10 * users }, (_, k) => {
    const user = Math.floor(k / 10);
    const item = 4 * Math.floor(((data[2 * k] + 1) * items) / 8) + (user % 4);
    return [`user ${user}`, `item ${item}`, data[2 * k + 1] > -0.6 ? 5 : 2];
  });
}

export const served = (model) => [
  model.recommend('user 3'),
  model.recommend(['item 1', 'item 5']),
  model.similar('item 2'),
  model.predict('user 3', 'item 0'),
];

function definite(n) {
  const { data } = noise(n, n, 5);
  return build(n, n, (i, j, k) => data[k] + data[j * n + i] + (i === j ? 2 * n : 0));
}

/** Each takes the library or a pool. They are just large enough for a pool to share their products and tasks. */
// biome-ignore format: one call a line
export const CALLS = {
  matmul: (lib) => lib.matmul(noise(150, 300), noise(300, 131, 2)),
  qr: (lib) => lib.qr(noise(300, 140)),
  svd: (lib) => lib.svd(noise(200, 130)),
  eigh: (lib) => lib.eigh(definite(140)),
  solve: (lib) => lib.solve(definite(160), noise(160, 100)),
  truncatedSvd: (lib) => lib.truncatedSvd(structured(600, 400), { rank: 3 }),
  lanczos: (lib) => lib.lanczos(definite(200), { rank: 2 }),
  omp: (lib) => lib.omp(noise(60, 20), noise(900, 20, 2), { sparsity: 4 }),
  lasso: (lib) => lib.lasso(noise(60, 20), noise(900, 20, 2), { lambda: 0.5 }),
  singularValueThreshold: (lib) => lib.singularValueThreshold(noise(120, 90), 8),
  robustPca: (lib) => lib.robustPca(structured(900, 150, { spikes: 0.05 })),
  pcp: (lib) => lib.robustPca(structured(900, 150, { spikes: 0.05 }), { method: 'pcp', tolerance: 1e-3 }),
  nonconvex: (lib) => lib.robustPca(structured(30, 90, { spikes: 0.01 }), { method: 'nonconvex', errors: 'rows' }),
  resPca: (lib) => lib.robustPca(structured(60, 40, { spikes: 0.05 }), { method: 'res-pca', clusters: 2 }),
  erpca: (lib) => lib.robustPca(structured(200, 80, { spikes: 0.05 }), { method: 'erpca' }),
  awls: (lib) => lib.robustPca(structured(60, 40, { spikes: 0.05 }), { method: 'awls', rank: 2, maxIterations: 20 }),
  estimateRank: (lib) => lib.estimateRank(structured(200, 80, { spikes: 0.05 })),
  completeTable: (lib) => lib.completeMatrix(withHoles(structured(300, 12))),
  completeFactors: (lib) => lib.completeMatrix(withHoles(structured(200, 150))),
  compressivePcp: async (lib) => { const operator = await lib.randomProjection(30, 20, 450); return lib.compressivePcp(operator.forward(structured(30, 20, { spikes: 0.02 })), operator, { rank: 4, tolerance: 1e-3 }); },
  findOutliers: (lib) => lib.findOutliers(structured(1000, 12, { spikes: 0.02 })),
  findOutliersInRecords: (lib) => lib.findOutliers(orders(200)),
  fillHoles: (lib) => lib.fillHoles(orders(200)),
  checkNewRows: async (lib) => (await lib.fitTable(orders(200), { quality: 'fast' })).check(orders(12)),
  recommend: async (lib) => served(await lib.fitRecommender(shelves(40, 60))),
  recommendByFactors: async (lib) => served(await lib.fitRecommender(shelves(60, 40), { rank: 6 })),
  supportPoints: (lib) => lib.supportPoints(noise(200, 5), { points: 6 }),
  subspaceClustering: (lib) => lib.subspaceClustering(structured(300, 20, { groups: 3 }), { clusters: 3 }),
  s3comp: (lib) => lib.subspaceClustering(structured(600, 12, { groups: 3 }), { clusters: 3, method: 's3comp', draws: 3, maxIterations: 2 }),
  l2GraphProjection: (lib) => lib.l2GraphProjection(structured(300, 20, { groups: 3 }), { rank: 3 }),
  embed: (lib) => lib.embed(structured(200, 60, { groups: 3 })),
  neighborGraph: (lib) => lib.neighborGraph(noise(400, 5)),
  kMeans: (lib) => lib.kMeans(noise(300, 4), { clusters: 5 }),
  pca: (lib) => lib.pca(structured(9000, 30), { rank: 3 }),
  denoise: (lib) => lib.denoise(structured(100, 90), { sigma: 0.1, quality: 'fast' }),
  inpaint: (lib) => lib.inpaint(structured(40, 30), { mask: noise(40, 30).data.map((x) => x > 0.5), quality: 'fast' }),
  splice: async (lib) => (await lib.trainSpliceDetector([{ image: noise(40, 40), mask: build(40, 40, (i) => Number(i > 20)) }])).evidence(noise(20, 30)),
  transform: async (lib) => (await lib.pca(structured(50, 8), { rank: 2 })).transform(noise(4, 8)),
  lrr: (lib) => lib.subspaceClustering(structured(70, 50, { groups: 2 }), { method: 'lrr', clusters: 2 }),
  nlrr: (lib) => lib.subspaceClustering(structured(40, 20), { method: 'nlrr', clusters: 2, dictionary: noise(30, 20) }),
  coupledLrr: (lib) => lib.subspaceClustering(structured(70, 8, { groups: 2 }), { method: 'coupled-lrr', clusters: 2 }),
  contrastivePca: (lib) => lib.contrastivePca(structured(300, 40, { groups: 2 }), [structured(200, 40), noise(90, 40)]),
  cpcaPlus: (lib) => lib.contrastivePca(structured(30, 200, { groups: 2 }), noise(40, 200), { method: 'cpca++' }),
};

/** 32-bit FNV-1a over the names and bits of all the data in a result. Every NaN counts as one value. */
export function digest(result) {
  let hash = 0x811c9dc5;
  const word = new DataView(new ArrayBuffer(8));
  const mix = (value) => {
    hash = Math.imul(hash ^ value, 0x01000193);
  };
  const visit = (value) => {
    if (typeof value === 'number' && !Number.isNaN(value)) {
      word.setFloat64(0, value);
      for (let k = 0; k < 8; k++) mix(word.getUint8(k));
    } else if (ArrayBuffer.isView(value) || Array.isArray(value)) value.forEach(visit);
    else if (value instanceof Date) visit(value.getTime());
    else if (typeof value === 'object' && value !== null)
      Object.keys(value)
        .sort()
        .map((key) => [key, value[key]])
        .forEach(visit);
    else if (typeof value !== 'function') for (const letter of String(value)) mix(letter.codePointAt(0));
  };
  visit(result);
  return (hash >>> 0).toString(16);
}

export async function digests(lib) {
  const found = {};
  for (const [name, call] of Object.entries(CALLS)) found[name] = digest(await call(lib));
  return found;
}

/** Whether a pool's call that would never end is rejected when its first progress report aborts it. */
export async function stopsOnAbort(pool) {
  const controller = new AbortController();
  const forever = { method: 'pcp', tolerance: 0, growth: 1, maxIterations: 1e9 };
  const options = { ...forever, signal: controller.signal, onProgress: () => controller.abort() };
  return (await pool.robustPca(noise(300, 120), options).catch((error) => error)).name === 'AbortError';
}
