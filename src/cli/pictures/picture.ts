import type { PixelImage } from '../../image/image.js';
import { encodeImage } from '../../io/image/write-image.js';
import { depthOf, type Picture } from '../../jobs/picture-file.js';

export { depthOf, type Picture };

export function describePicture(picture: PixelImage): string {
  return `${picture.width} × ${picture.height} pixels, ${depthOf(picture) === 1 ? 'grey' : 'colour'}`;
}

/** A missing pixel comes out black. */
export const toPng = (picture: Picture): Uint8Array => encodeImage(picture);

/** Brightness alone, by the weights of Rec. 601. */
export function toGrey(picture: Picture): Picture {
  const { width, height, data } = picture;
  const depth = depthOf(picture);
  if (depth === 1) return picture;
  const grey = new Float32Array(width * height);
  for (let p = 0, k = 0; p < grey.length; p++, k += depth)
    grey[p] = (299 * data[k] + 587 * data[k + 1] + 114 * data[k + 2]) / 1000;
  return { ...picture, data: grey };
}

/** Each new pixel is the mean of those that it covers. */
export function resized(picture: Picture, width: number, height: number): Picture {
  const depth = depthOf(picture);
  const span = (k: number, from: number, to: number): [number, number] => {
    const start = Math.floor((k * from) / to);
    return [start, Math.max(start + 1, Math.floor(((k + 1) * from) / to))];
  };
  const data = new Float64Array(depth * width * height);
  for (let i = 0; i < height; i++) {
    const [top, bottom] = span(i, picture.height, height);
    for (let j = 0; j < width; j++) {
      const [left, right] = span(j, picture.width, width);
      for (let c = 0; c < depth; c++) {
        let sum = 0;
        for (let y = top; y < bottom; y++)
          for (let x = left; x < right; x++) sum += picture.data[depth * (y * picture.width + x) + c];
        data[depth * (i * width + j) + c] = sum / ((bottom - top) * (right - left));
      }
    }
  }
  return { ...picture, width, height, data };
}

/** No larger than `side` either way. */
export function shrunk(picture: Picture, side: number): Picture {
  const factor = side / Math.max(picture.width, picture.height);
  const scaled = (length: number): number => Math.max(1, Math.round(factor * length));
  return factor >= 1 ? picture : resized(picture, scaled(picture.width), scaled(picture.height));
}

/** The middle of a picture, at most `width` × `height`. */
export function middleOf(picture: Picture, width: number, height: number): Picture {
  const [across, down, depth] = [Math.min(width, picture.width), Math.min(height, picture.height), depthOf(picture)];
  const [left, top, line] = [(picture.width - across) >> 1, (picture.height - down) >> 1, depth * across];
  const at = (k: number): number => depth * ((top + Math.floor(k / line)) * picture.width + left) + (k % line);
  return {
    ...picture,
    width: across,
    height: down,
    data: Float64Array.from({ length: line * down }, (_, k) => picture.data[at(k)]),
  };
}

/** The picture in dimmed grey, turning yellow as `strength` rises from 0 to 1. */
export function highlighted(picture: Picture, strength: (pixel: number) => number): Picture {
  const { width, height, data: grey, white } = toGrey(picture);
  const yellow = [1, 0.85, 0];
  const data = new Float32Array(3 * grey.length);
  for (let p = 0; p < grey.length; p++) {
    const share = strength(p);
    for (let c = 0; c < 3; c++) data[3 * p + c] = share * yellow[c] + (1 - share) * 0.55 * (grey[p] / white || 0);
  }
  return { width, height, data, white: 1 };
}
