import { plural } from '../../io/failure.js';
import type { Finding } from '../../jobs/findings.js';
import { Follower, type Following } from '../../jobs/follow.js';
import { readLines } from '../files.js';
import { naming } from '../input.js';
import { Printer, printNote, printWarning } from '../terminal.js';
import { describeFinding, toJson } from './show.js';

/** Prints each line's findings as soon as it has come, and gives their number once the input ends. */
export async function follow(path: string, following: Following, json = false): Promise<number> {
  const follower = new Follower(following);
  const printer = new Printer({});
  const warned = new Set<string>();
  let total = 0;
  const print = (findings: readonly Finding[]): void => {
    for (const finding of findings)
      json ? printer.json(toJson(finding, follower.columns)) : printer.line(describeFinding(finding));
    for (const warning of follower.warnings) if (warned.size < warned.add(warning).size) printWarning(warning);
    total += findings.length;
  };
  for await (const line of readLines(path, following.encoding)) {
    print(naming(path, () => follower.push(line)));
    await printer.drained();
  }
  print(follower.flush());
  printNote(`Judged ${plural(follower.rows, 'row')}, with ${plural(total, 'finding')}.`);
  return total;
}
