import type { Download, Job } from '../job.js';
import { command, pathTo } from '../pieces/command.js';
import { field, numberIn, numberInput, select } from '../pieces/controls.js';
import { Player } from '../pieces/player.js';
import { brief, count, derivedName } from '../pieces/words.js';
import { street } from '../samples/street.js';
import type { SplitFacts } from '../worker/video.js';

export const video: Job = {
  id: 'video',
  name: 'Split a video',
  call: 'separateBackground',
  summary: 'Splits a clip from a fixed camera into the scene, which is of low rank, and whatever moves across it.',
  takes: 'MP4, MOV, WebM or Y4M; its frames as PNG or JPEG; or a NumPy array',
  mostFiles: Number.POSITIVE_INFINITY,
  samples: [street],

  open(files) {
    const level = numberInput('threshold', { min: '0.01', step: 'any', placeholder: '8% of white' });
    const rate = numberInput('rate', { min: '0.1', max: '240', step: 'any', value: '25', required: true });
    const size = select('side', [
      ['', 'as it is'],
      ...['1080', '720', '360'].map((side) => [side, `at most ${side}p`] as const),
    ]);
    const [rateField, sizeField] = [field('Frames a second', rate), field('Size', size)];
    const isVideo = files.length === 1 && !/\.(np[yz]|mat|gz|png|jpe?g)$/i.test(files[0].name);
    rateField.hidden = isVideo;
    sizeField.hidden = !isVideo || /\.y4m$/i.test(files[0].name);
    let player: Player | undefined;
    return {
      controls: [sizeField, rateField, field('Least change that is motion', level)],
      async solve({ call }) {
        const threshold = numberIn(level);
        const facts = await call('splitClip', { files, threshold, rate: rate.valueAsNumber, side: numberIn(size) });
        const { frames, width, height, seconds, clips, notes, warnings } = facts;
        player?.close();
        player = new Player(
          { 'The clip': clips.clip, Background: clips.background, 'What moves': clips.foreground },
          seconds,
        );
        const nameFor = (ending: string): string => (files.length > 1 ? ending : derivedName(files[0], ending));
        const download = (what: string, blob: Blob): Download => ({
          name: nameFor(`${what}.${blob.type.replace('video/', '')}`),
          make: () => blob,
        });
        return {
          headline: `Split ${count(frames, 'frame')} of ${width} × ${height} pixels, ${brief(seconds)} seconds long`,
          notes,
          warnings,
          view: [player.element],
          downloads: [
            download('background', clips.background),
            download('moving', clips.foreground),
            { name: nameFor('background.png'), label: 'Download a still', make: () => facts.still },
          ],
          command: () => commandFor(files[0], facts, threshold),
        };
      },
    };
  },
};

function commandFor({ name }: File, { kind, method, isShrunk, width, height }: SplitFacts, threshold?: number): string {
  const split = (input: string, ending = ''): string =>
    command('background', [input], { method, threshold, output: `background${ending}`, foreground: `moving${ending}` });
  if (kind === 'pictures')
    return `# With the pictures in the folder "frames". It writes two more such folders.\n${split('frames')}`;
  if (kind === 'array') return `# It writes two folders of pictures.\n${split(name)}`;
  const scale = isShrunk ? ` -vf scale=${width}:${height}` : '';
  return [
    kind === 'y4m'
      ? split(name, '.y4m')
      : `ffmpeg -i ${pathTo(name)}${scale} -pix_fmt yuv420p -f yuv4mpegpipe - | ${split('-', '.y4m')}`,
    ...['background', 'moving'].map((part) => `ffmpeg -i ${part}.y4m ${part}.webm`),
  ].join('\n');
}
