// What denoising and mending share.

import type { PictureFormat } from '../worker/pictures.js';
import { select } from './controls.js';
import { derivedName } from './words.js';

export const qualityMenu = (): HTMLSelectElement => select('quality', ['fast', 'balanced', 'best']);

export function formatMenu(value: PictureFormat): HTMLSelectElement {
  const choices = [['png', 'PNG'] as const, ['jpeg', 'JPEG'] as const];
  return Object.assign(select('saved', choices), { value });
}

export const pictureName = (file: File, what: string, format: PictureFormat): string =>
  derivedName(file, `${what}.${format === 'jpeg' ? 'jpg' : 'png'}`);
