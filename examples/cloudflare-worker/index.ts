// POST a JSON array of rows, as arrays or objects, and get its outlying cells back. In a project with lowrank installed:
//
//   npx wrangler deploy index.ts --name outliers --compatibility-date 2025-01-01

import { findOutliers, LowRankError } from 'lowrank';

// An isolate has 128 MB for all its requests. A cell can be two bytes of JSON, and takes about 600 while it is worked on.
const MAX_BYTES = 4_000_000;
const MAX_CELLS = 100_000;
// Time grows faster than the columns do.
const MAX_COLUMNS = 300;

const refuse = (status: number, error: string): Response => Response.json({ error }, { status });

/** The body as text, or undefined once it passes the limit. Content-Length may be absent, so the bytes are counted. */
async function readLimited(body: ReadableStream<Uint8Array>): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_BYTES) return undefined;
    chunks.push(chunk);
  }
  return new Blob(chunks).text();
}

export default {
  async fetch(request: Request): Promise<Response> {
    if (request.method !== 'POST' || !request.body) return refuse(405, 'POST a JSON array of rows.');
    const text = await readLimited(request.body);
    if (text === undefined) return refuse(413, `Send at most ${MAX_BYTES} bytes.`);
    if (text.replace(/[^,[]+/g, '').length > MAX_CELLS) return refuse(413, `Send at most ${MAX_CELLS} cells.`);
    try {
      const rows: unknown = JSON.parse(text);
      if (!Array.isArray(rows)) return refuse(400, 'Send a JSON array of rows.');
      // Objects may each have other keys, and the table has a column for every one.
      const columns = new Set(rows.flatMap((row) => (typeof row === 'object' ? Object.keys(row ?? {}) : []))).size;
      if (columns > MAX_COLUMNS || rows.length * columns > MAX_CELLS)
        return refuse(413, `Send at most ${MAX_COLUMNS} columns and ${MAX_CELLS} cells.`);
      return Response.json({ cells: findOutliers(rows).cells });
    } catch (error) {
      if (error instanceof LowRankError || error instanceof SyntaxError) return refuse(400, error.message);
      throw error;
    }
  },
};
