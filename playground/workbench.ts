// The part of the page that all jobs share: choosing the input, and showing a session.

import { describeSeconds } from '../src/jobs/time-left.js';
import type { Job, Outcome, Sample } from './job.js';
import { highlight } from './pieces/command.js';
import { button, byId, h } from './pieces/dom.js';
import { onFiles, save } from './pieces/transfer.js';
import { count } from './pieces/words.js';
import { Session, type Status } from './session.js';

export class Workbench {
  private readonly picker = byId<HTMLInputElement>('picker');
  /** For each job, the session that is shown, and then those that the user may want back. */
  private readonly sessions = new Map<Job, Session[]>();
  private job!: Job;
  private drawn: Partial<Pick<Session, 'task' | 'outcome' | 'files'>> = {};

  constructor() {
    onFiles(this.picker, (files) => {
      const { task, files: earlier } = this.session;
      this.open(task?.awaitsFile && files.length === 1 ? [...earlier, ...files] : files);
    });
    const controls = byId<HTMLFormElement>('controls');
    // A slider is followed as it moves. Text is taken when it is finished.
    const isSlider = ({ target }: Event): boolean => (target as HTMLInputElement).type === 'range';
    controls.oninput = (event) => void (isSlider(event) && this.session.solveAgain());
    controls.onchange = (event) => void (isSlider(event) || this.session.solveAgain());
    controls.onsubmit = (event) => event.preventDefault();
    byId('stop').onclick = () => (this.session.status.state === 'working' ? this.cancel() : this.session.runAgain());
    byId('copy').onclick = () => copy(byId('code'));
  }

  show(job: Job): void {
    if (this.job && this.session.sample) this.session.rest();
    this.job = job;
    byId('title').textContent = job.name;
    byId('summary').textContent = job.summary;
    byId('takes').textContent = job.takes;
    this.picker.multiple = job.mostFiles > 1;
    byId('samples').replaceChildren(...job.samples.map((sample) => button(sample.name, () => this.open(sample))));
    if (this.sessions.has(job)) this.draw();
    else this.open(job.samples[0]);
  }

  private get history(): Session[] {
    return this.sessions.get(this.job) ?? [];
  }

  private get session(): Session {
    return this.history[0];
  }

  private open(source: File[] | Sample): void {
    const session: Session = new Session(
      this.job,
      source,
      () => session === this.session && this.draw(),
      (files) => this.open(files),
    );
    this.bringForward(session);
  }

  /** Behind it stay the last result, and the last one from the user's own file. */
  private bringForward(session: Session): void {
    const others = this.history.filter((other) => other !== session);
    this.sessions.set(this.job, [session]);
    if (others[0]?.status.state === 'working') others[0].cancel();
    others[0]?.rest();
    const solved = others.filter(({ outcome }) => outcome);
    this.history.push(...solved.filter((other, k) => k === 0 || other === solved.find(({ sample }) => !sample)));
    this.draw();
  }

  private cancel(): void {
    const [session, earlier] = this.history;
    session.cancel();
    if (session.outcome || !earlier) return;
    this.bringForward(earlier);
  }

  private draw(): void {
    const { session, drawn } = this;
    const { task, outcome, files, sample } = session;
    this.drawn = { task, outcome, files };
    for (const choice of byId('samples').children) choice.ariaPressed = String(choice.textContent === sample?.name);
    if (files !== drawn.files) byId('source').replaceChildren(...this.describeSource());
    if (task !== drawn.task) byId('controls').replaceChildren(...(task?.controls ?? []));
    if (outcome && outcome !== drawn.outcome) showOutcome(outcome, session);
    byId('outcome').hidden = !outcome;
    byId('outcome').ariaBusy = String(session.isWorking);
    showStatus(session.status);
    showCommand(outcome?.command?.() ?? '');
  }

  private describeSource(): (string | Node)[] {
    const [{ files, sample }, ...earlier] = this.history;
    const link = (text: string, act: () => void): HTMLElement => button(text, act, { className: 'link' });
    const own = earlier.find((session) => !session.sample);
    return [
      h('span', {}, sample?.about ?? namesOf(files)),
      ...(sample && files.length === 1 ? [link(`Save ${files[0].name}`, () => save(files[0]))] : []),
      ...(own ? [link(`Back to ${namesOf(own.files)}`, () => this.bringForward(own))] : []),
    ];
  }
}

const namesOf = (files: File[]): string =>
  files.length > 2 ? count(files.length, 'file') : files.map(({ name }) => name).join(' and ') || 'the sample';

function showStatus({ state, message, time = '', progress }: Status): void {
  byId('bench').dataset.state = state;
  // A screen reader would say it again at every step of progress.
  if (byId('message').textContent !== message) byId('message').textContent = message;
  byId('time').textContent = time;
  byId('stop').textContent = state === 'working' ? 'Cancel' : 'Run again';
  // An iteration stops long before its cap, so a share of the cap would mislead.
  const share = progress && progress.residual === undefined ? progress.completed / progress.total : Number.NaN;
  const step = Number.isFinite(share) ? `${Math.floor(100 * share)}%` : `step ${progress?.completed}`;
  const left = progress?.secondsLeft === undefined ? '' : `, ${describeSeconds(progress.secondsLeft)} left`;
  byId('stage').textContent = progress ? `${progress.stage}, ${step}${left}` : '';
  if (Number.isFinite(share)) byId('progress').setAttribute('value', String(share));
  else byId('progress').removeAttribute('value');
}

function showOutcome({ view, warnings = [], notes = [], downloads }: Outcome, session: Session): void {
  const items = (texts: readonly string[]): HTMLElement[] => texts.map((text) => h('li', {}, session.reword(text)));
  // An element that is put back loses the focus, and the stroke that is being drawn on it.
  const shown = [...byId('view').children];
  if (view.length !== shown.length || view.some((part, k) => part !== shown[k])) byId('view').replaceChildren(...view);
  byId('warnings').replaceChildren(...items(warnings));
  byId('notes').replaceChildren(...items(notes));
  byId('downloads').replaceChildren(
    ...downloads.map((download, k) =>
      button(download.label ?? `Download ${download.name}`, () => session.download(k), { title: download.name }),
    ),
  );
}

function showCommand(command: string): void {
  byId('program').hidden = command === '';
  if (byId('code').textContent === command) return;
  byId('code').replaceChildren(...highlight(command));
  byId('copy').textContent = 'Copy';
}

/** Where the clipboard is refused, the code is left selected. */
async function copy(code: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(code.textContent);
    byId('copy').textContent = 'Copied';
  } catch {
    getSelection()?.selectAllChildren(code);
  }
}
