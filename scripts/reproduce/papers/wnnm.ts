import { Matrix } from 'lowrank';
import { denoise, inpaint, type Quality, separateBackground } from 'lowrank/image';
import type { DataFolder } from '../data-folder.js';
import type { Experiment, Paper } from '../paper.js';
import { corrupt, mapCells, rms } from '../protocol.js';

const psnr = (found: Matrix, truth: Matrix): number =>
  20 * Math.log10(255 / rms(mapCells(found, (value, k) => value - truth.data[k])));

function denoising(name: string, sigma: number, quality: Quality, published: string): Experiment {
  return {
    protocol: `denoise, with the authors' own draw of noise, not clipped; ${name} at σ = ${sigma}, ${quality}`,
    measure: 'PSNR, dB',
    published,
    run(data) {
      const [truth, noise] = [data.matrix(`set12/${name.toLowerCase()}`), data.matrix('wnnm-noise')];
      const noisy = mapCells(truth, (value, k) => value + sigma * noise.data[k]);
      return psnr(denoise(noisy, { sigma, quality }), truth);
    },
  };
}

function inpainting(quality: Quality): Experiment {
  return {
    protocol: `inpaint: Cameraman with a random half of its pixels missing; ${quality}`,
    measure: 'PSNR, dB',
    published: '30.58',
    run(data) {
      const truth = data.matrix('set12/cameraman');
      return psnr(
        inpaint(
          corrupt(truth, 0.5, () => Number.NaN),
          { quality },
        ),
        truth,
      );
    },
  };
}

/** The F-measure of the masks, over the pixels that the truth does not mark as unknown (170). */
function maskScore(data: DataFolder, clip: string, width: number, foreground: number): number {
  const [stack, truth] = [data.matrix(clip), data.matrix(`${clip}-masks`)];
  const frames = Array.from({ length: stack.rows }, (_, t) => new Matrix(stack.cols / width, width, stack.row(t)));
  let [hits, total] = [0, 0];
  for (const [t, mask] of separateBackground(frames).masks.entries()) {
    truth.row(t).forEach((label, k) => {
      if (label === 170) return;
      hits += Number(mask.data[k] > 0 && label === foreground);
      total += Number(mask.data[k] > 0) + Number(label === foreground);
    });
  }
  return (2 * hits) / total;
}

export default {
  citation:
    'Gu, Xie, Meng, Zuo, Feng and Zhang, "Weighted nuclear norm minimization and its applications to low level vision", IJCV 2017',
  method: 'denoise(image, { sigma, quality }), inpaint(image, { quality }), separateBackground(frames)',
  experiments: [
    ...(['best', 'balanced', 'fast'] as const).map((quality) => denoising('House', 100, quality, '26.68')),
    denoising('House', 30, 'best', '32.52'),
    denoising('Cameraman', 10, 'best', '34.44'),
    denoising('Cameraman', 50, 'best', '26.42'),
    ...(['best', 'balanced', 'fast'] as const).map(inpainting),
    {
      protocol: 'separateBackground: CDnet highway, 200 frames at 120 × 160',
      measure: 'F-measure of the masks',
      run: (data) => maskScore(data, 'video-highway', 160, 255),
    },
    {
      protocol: 'separateBackground: I2R Airport, its 20 labelled frames',
      measure: 'overlap of the masks (IoU)',
      published: '0.5144',
      note: 'Not like for like: the paper fits WNNM to a longer clip and cuts masks by a Markov random field; this is the default solver',
      run(data) {
        const f = maskScore(data, 'airport-20', 176, 1);
        return f / (2 - f);
      },
    },
  ],
} satisfies Paper;
