import { button, h, panel } from './dom.js';

/** Clips that are further apart than this many seconds are brought together again. */
const DRIFT = 0.15;

/** Plays clips of one length side by side, under their names. The last one keeps the time. */
export class Player {
  readonly element: HTMLElement;
  private readonly videos: HTMLVideoElement[];

  constructor(clips: Record<string, Blob>, seconds: number) {
    const videos = Object.entries(clips).map(([ariaLabel, clip]) =>
      h('video', { src: URL.createObjectURL(clip), muted: true, loop: true, playsInline: true, ariaLabel }),
    );
    const lead = videos[videos.length - 1];
    const position = h('input', { type: 'range', max: String(seconds), step: 'any', value: '0', ariaLabel: 'Time' });
    const setPlaying = (plays: boolean): void => {
      // A browser may refuse to play, and then the button goes on saying "Play".
      for (const video of videos) plays ? video.play().catch(() => {}) : video.pause();
    };
    const toggle = button('Play', () => setPlaying(lead.paused));
    lead.onplay = lead.onpause = () => {
      toggle.textContent = lead.paused ? 'Play' : 'Pause';
    };
    lead.ontimeupdate = () => {
      if (lead.paused) return;
      position.valueAsNumber = lead.currentTime;
      for (const video of videos)
        if (Math.abs(video.currentTime - lead.currentTime) > DRIFT) video.currentTime = lead.currentTime;
    };
    position.oninput = () => {
      setPlaying(false);
      for (const video of videos) video.currentTime = position.valueAsNumber;
    };
    lead.onloadeddata = () => setPlaying(lead.isConnected && !matchMedia('(prefers-reduced-motion: reduce)').matches);
    this.videos = videos;
    this.element = h(
      'div',
      {},
      h('div', { className: 'screens' }, ...videos.map((video) => panel(video.ariaLabel ?? '', video))),
      h('div', { className: 'transport' }, toggle, position),
    );
  }

  /** Lets go of the clips. */
  close(): void {
    for (const { src } of this.videos) URL.revokeObjectURL(src);
  }
}
