import type { Finding } from '../../src/jobs/findings.js';
import type { Repair } from '../../src/jobs/review.js';
import type { Job } from '../job.js';
import { chart } from '../pieces/chart.js';
import { command } from '../pieces/command.js';
import { field, numberIn, numberInput } from '../pieces/controls.js';
import { panel } from '../pieces/dom.js';
import { TABLE_FORMATS } from '../pieces/reading.js';
import { Review, type Verdicts } from '../pieces/review.js';
import { flagsOf, modelDownload, TableControls } from '../pieces/table-controls.js';
import { copyName, count, derivedName } from '../pieces/words.js';
import { mice, penguins } from '../samples/served.js';
import { mistyped } from '../samples/tables.js';

const NOUNS: Record<Finding['kind'], string> = {
  cell: 'suspect cell',
  row: 'odd row',
  repeat: 'repeated row',
  marker: 'marker',
  shift: 'shifted column',
};

export const wrongCells: Job = {
  id: 'wrong-cells',
  name: 'Find wrong cells',
  call: 'findOutliers',
  summary: 'Finds the cells that disagree with the rest of their row, and says what they should be. You decide.',
  takes: TABLE_FORMATS,
  mostFiles: 1,
  samples: [penguins, mistyped, mice],

  open([file], desk) {
    const table = new TableControls(file, desk);
    const limit = numberInput('threshold', { min: '1', step: 'any', placeholder: 'automatic' });
    const verdictsBySheet = new Map<string | undefined, Verdicts>();
    const treatAsMissing = (marker: string): void => {
      table.reading.addMissing(marker);
      desk.solveAgain();
    };
    return {
      controls: table.around(field('Threshold, in deviations', limit)),
      async solve(run) {
        const request = await table.request(run);
        const threshold = numberIn(limit);
        const facts = await run.call('clean', { ...request, threshold });
        const { findings, columns, notes, warnings } = facts;
        table.showRoles(columns);
        const verdicts = verdictsBySheet.get(request.options.sheet) ?? new Map();
        verdictsBySheet.set(request.options.sheet, verdicts);
        const review = new Review({ findings, columns, verdicts, treatAsMissing, onChange: desk.refresh });
        const [output, list] = [copyName(file, 'cleaned', facts.format), derivedName(file, 'findings.csv')];
        const model = modelDownload(request, facts);
        const repairs = (): Repair[] => review.decided.filter(({ mended }) => mended) as Repair[];
        const flags = flagsOf(request);
        const finding = { ...flags, threshold, output, findings: list, saveModel: model[0]?.name };
        return {
          headline: `${summarize(findings)} in ${count(facts.rows, 'row')}`,
          notes,
          warnings,
          view: [
            ...(findings.length > 0 ? [review.element] : []),
            ...(findings.some(({ kind }) => kind === 'cell') ? [panel('Where they are', chart(facts.map))] : []),
          ],
          downloads: [
            { name: output, make: ({ call }) => call('repair', { ...request, repairs: repairs() }) },
            { name: list, label: 'Download the list', make: ({ call }) => call('listFindings', review.decided) },
            ...model,
          ],
          command: () =>
            review.isChanged
              ? `# Download the list first. It holds your verdicts.\n${command('clean', [file.name], { ...flags, apply: list, output })}`
              : command('clean', [file.name], finding),
        };
      },
    };
  },
};

function summarize(findings: readonly Finding[]): string {
  const parts = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const { length } = findings.filter((finding) => finding.kind === kind);
    return length > 0 ? count(length, noun) : [];
  });
  return new Intl.ListFormat('en').format(parts) || 'Nothing is suspect';
}
