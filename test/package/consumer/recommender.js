// An edge function that serves the stored recommender that it is sent.

import { loadModel } from 'lowrank';
import { served } from './calls.js';

export default { fetch: async (request) => Response.json(served(loadModel(await request.text(), 'recommender'))) };
