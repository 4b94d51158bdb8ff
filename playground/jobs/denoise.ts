import type { Quality } from '../../src/image/quality.js';
import type { Box } from '../../src/image/raster.js';
import { describeSeconds } from '../../src/jobs/time-left.js';
import type { Desk, Job, Outcome, Run, Task } from '../job.js';
import { command } from '../pieces/command.js';
import { Comparison } from '../pieces/comparison.js';
import { field, numberIn, numberInput, slider } from '../pieces/controls.js';
import { button, h } from '../pieces/dom.js';
import { formatMenu, pictureName, qualityMenu } from '../pieces/picture-controls.js';
import { noisyCat, noisyCoffee } from '../samples/pictures.js';
import type { DenoiseRequest, PictureFormat } from '../worker/pictures.js';

/** A camera's photograph takes long, so a part of this size is tried first. */
const PART = { width: 480, height: 360 };

export const denoise: Job = {
  id: 'denoise',
  name: 'Denoise a photo',
  call: 'denoise',
  summary: 'Measures the noise, stacks similar patches and keeps their low-rank part. It needs no trained model.',
  takes: 'PNG or JPEG',
  mostFiles: 1,
  samples: [noisyCat, noisyCoffee],
  open: ([file], desk) => new Denoising(file, desk),
};

class Denoising implements Task {
  readonly controls: HTMLElement[];
  private readonly strength = slider('Strength', 'strength', { min: '0.2', max: '2', step: '0.1', value: '1' });
  private readonly quality = qualityMenu();
  private readonly sigma = numberInput('sigma', { min: '0', step: 'any', placeholder: 'measured' });
  private readonly format: HTMLSelectElement;
  private readonly found = h('p', {});
  private readonly offer: HTMLElement;
  private shown?: { comparison: Comparison; size: Box; notes: string[] };
  /** The options that the user has asked to have the whole picture done with, and has not cancelled. */
  private wholeWith?: string;

  constructor(
    private readonly file: File,
    private readonly desk: Desk,
  ) {
    this.format = formatMenu(/\.jpe?g$/i.test(file.name) ? 'jpeg' : 'png');
    this.controls = [
      this.strength.field,
      field('Quality', this.quality),
      field('Noise, out of 255', this.sigma),
      field('Save as', this.format),
    ];
    const start = (): void => {
      this.wholeWith = JSON.stringify(this.options);
      desk.solveAgain();
    };
    this.offer = h(
      'div',
      { className: 'bar' },
      button('Denoise the whole picture', start, { className: 'main' }),
      h('p', { className: 'hint' }, 'Only the framed part is done. Drag the picture to try another.'),
    );
  }

  private get options(): DenoiseRequest['options'] {
    return {
      quality: this.quality.value as Quality,
      strength: this.strength.input.valueAsNumber,
      sigma: numberIn(this.sigma),
    };
  }

  async solve({ call, finishFirst }: Run): Promise<Outcome> {
    const { file, options } = this;
    this.shown ??= this.viewOf(await call('showPicture', file));
    const { comparison, size, notes } = this.shown;
    const pixels = `${size.width} × ${size.height} pixels`;
    if (isSmall(size) || this.wholeWith === JSON.stringify(options)) {
      const format = this.format.value as PictureFormat;
      const { bitmap, found, warnings, encoded } = await call('denoiseWhole', { file, options, format });
      const output = pictureName(file, 'denoised', format);
      comparison.show(bitmap, size);
      this.found.textContent = found.join(' ');
      this.offer.hidden = true;
      return {
        headline: `Denoised ${pixels}`,
        notes,
        warnings,
        view: [this.found, this.offer, comparison.element],
        downloads: [{ name: output, make: () => encoded }],
        command: () => command('denoise', [file.name], { ...options, output }),
      };
    }
    finishFirst();
    const box = partAround(comparison.viewer.centre, size);
    const { bitmap, found, seconds } = await call('denoisePart', { file, options, box });
    comparison.show(bitmap, box);
    this.found.textContent = found.join(' ');
    this.offer.hidden = false;
    return {
      headline: `All ${pixels} will take about ${describeSeconds(seconds)}`,
      notes,
      view: [this.found, this.offer, comparison.element],
      downloads: [],
    };
  }

  private viewOf({ bitmap, notes }: { bitmap: ImageBitmap; notes: string[] }): NonNullable<Denoising['shown']> {
    const size = { left: 0, top: 0, width: bitmap.width, height: bitmap.height };
    const comparison = new Comparison(bitmap, () => {
      // Looking around must neither stop the whole picture, nor start it again after Cancel.
      if (this.offer.hidden || (this.desk.isWorking && this.wholeWith === JSON.stringify(this.options))) return;
      this.wholeWith = undefined;
      this.desk.solveAgain();
    });
    if (!isSmall(size)) comparison.viewer.zoomTo(1);
    return { comparison, size, notes };
  }
}

const isSmall = ({ width, height }: Box): boolean => width * height <= PART.width * PART.height;

function partAround({ x, y }: { x: number; y: number }, whole: Box): Box {
  const [width, height] = [Math.min(PART.width, whole.width), Math.min(PART.height, whole.height)];
  const start = (middle: number, side: number, room: number): number =>
    Math.min(Math.max(Math.round(middle - side / 2), 0), room - side);
  return { left: start(x, width, whole.width), top: start(y, height, whole.height), width, height };
}
