// Calls a fleet, and prints what came back. The arguments are Redis's URL and the data folder.

import process from 'node:process';
import { connectFleet } from 'lowrank/bullmq';

async function main([redis, data]) {
  const fleet = await connectFleet({ redis, data });
  const { samples } = await fleet.pca(['pandas.parquet', 'polars.arrow'], { read: { columns: ['weight'] } });
  const picture = await fleet.denoise(
    Array.from({ length: 24 }, (_, i) => Array.from({ length: 24 }, (_, j) => (i * i * j) % 17)),
    { sigma: 5 },
  );
  const refusal = await fleet.pca(['absent.csv']).catch(({ code }) => code);
  await fleet.close();
  console.log(JSON.stringify({ samples, rows: picture.rows ?? picture.length, refusal }));
}

main(process.argv.slice(2));
