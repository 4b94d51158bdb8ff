import type { Quality } from '../../src/image/quality.js';
import type { Job } from '../job.js';
import { command } from '../pieces/command.js';
import { FileSlot, field } from '../pieces/controls.js';
import { Easel } from '../pieces/easel.js';
import { formatMenu, pictureName, qualityMenu } from '../pieces/picture-controls.js';
import { count, derivedName, percent } from '../pieces/words.js';
import { scratchedCoffee, sparseCat } from '../samples/pictures.js';
import type { PictureFormat } from '../worker/pictures.js';

export const inpaint: Job = {
  id: 'inpaint',
  name: 'Mend a photo',
  call: 'inpaint',
  summary: 'Fills scratches, lettering and lost pixels from similar patches elsewhere in the picture.',
  takes: 'PNG or JPEG. Transparent pixels are filled, and whatever you paint over',
  mostFiles: 1,
  samples: [scratchedCoffee, sparseCat],

  open([file], desk) {
    const [qualities, formats] = [qualityMenu(), formatMenu('png')];
    const saved = new FileSlot('Use a saved mask…', 'mask');
    let shown: { bitmap: ImageBitmap; notes: string[] } | undefined;
    let easel: Easel | undefined;
    return {
      controls: [field('Quality', qualities), field('Save as', formats), saved.element],
      async solve({ call, finishFirst }) {
        finishFirst();
        shown ??= await call('showPicture', file);
        easel ??= new Easel(shown.bitmap, () => desk.solveAgain());
        const [quality, format] = [qualities.value as Quality, formats.value as PictureFormat];
        const request = { file, mask: saved.file, strokes: easel.strokes, quality, format };
        const mended = await call('mend', request);
        easel.show(mended?.bitmap ?? shown.bitmap, request.strokes);
        const { notes, bitmap } = shown;
        const [output, painted] = [pictureName(file, 'mended', format), derivedName(file, 'mask.png')];
        const isPainted = request.strokes.length > 0;
        const line = command('inpaint', [file.name], {
          mask: isPainted ? painted : request.mask?.name,
          quality,
          output,
        });
        return {
          headline: mended
            ? `Filled ${count(mended.filled, 'pixel')}, ${percent(mended.filled / (bitmap.width * bitmap.height))} of the picture`
            : 'Paint over what should go',
          notes,
          warnings: mended?.warnings,
          view: [easel.element],
          // They are there from the start, or the first stroke would move the picture under the second.
          downloads: [
            { name: output, make: (run) => run.call('mendedFile', request) },
            { name: painted, label: 'Download the mask', make: (run) => run.call('maskFile', request) },
          ],
          command: mended && (() => (isPainted ? `# Download the mask first. It holds your strokes.\n${line}` : line)),
        };
      },
    };
  },
};
