// Races NumPy, SciPy and scikit-learn, one thread each. LOWRANK_CALLS=pca,svd runs only the cases of those functions.

import { execFileSync } from 'node:child_process';
import { CASES, type Race } from '../peers/cases.js';
import { EFFORT, installPeers, runPeer } from '../peers/python.js';
import { cpuClock, printTable, timeOnce } from '../support/measure.js';

interface Outcome {
  first: number;
  ours: number;
  theirs: number;
  holds: boolean;
}

/** The time on the clock, or the CPU time if other work on the machine has made that the shorter. The peer does likewise. */
function timeCall<Result>(call: () => Result): { result: Result; ms: number } {
  const clock = cpuClock();
  const { result, ms } = timeOnce(call);
  return { result, ms: Math.min(ms, 1000 * clock()) };
}

function run(race: Race): Outcome {
  const { result, ms: first } = timeCall(race.ours);
  const times = [first];
  while (times.length < EFFORT.calls && (times.length < 2 || times.reduce((a, b) => a + b) < EFFORT.ms))
    times.push(timeCall(race.ours).ms);
  const { ms, answer } = runPeer(race);
  return { first, ours: Math.min(...times), theirs: ms, holds: race.holds(result, answer) };
}

/** In a process of its own, so that its first call is a first call. */
function runApart(index: number): Outcome {
  const args = [...process.execArgv, process.argv[1], String(index)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function report(): void {
  console.log(`Against ${installPeers()}.`);
  const wanted = process.env.LOWRANK_CALLS?.split(',');
  const chosen = CASES.filter(({ call }) => wanted?.includes(call) ?? true);
  if (chosen.length === 0)
    throw new Error(`LOWRANK_CALLS names none of ${[...new Set(CASES.map(({ call }) => call))]}.`);
  const rows = chosen.map((race) => {
    const outcome = runApart(CASES.indexOf(race));
    const { ours, theirs, holds } = outcome;
    console.error(`${race.call}, ${race.input}: ${holds ? `${(theirs / ours).toFixed(2)} times as fast` : 'wrong'}`);
    return { ...race, ...outcome };
  });
  const whole = (ms: number): string => Math.round(ms).toLocaleString('en');
  const speedUp = (ratio: number): string => (ratio < 1 ? `**${ratio.toFixed(2)}**` : ratio.toPrecision(2));
  printTable(
    rows.map(({ call, input, peer, first, ours, theirs, holds }) => ({
      Call: `\`${call}\``,
      Input: input,
      Peer: peer,
      ms: whole(ours),
      'First call': whole(first),
      "Peer's ms": whole(theirs),
      'Speed-up': holds ? speedUp(theirs / ours) : 'WRONG ANSWER',
    })),
  );
  if (!rows.every(({ holds }) => holds)) process.exitCode = 1;
}

if (process.argv[2] === undefined) report();
else console.log(JSON.stringify(run(CASES[Number(process.argv[2])].prepare())));
