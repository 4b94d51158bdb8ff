// What the user has painted, as the page draws it and as the solver takes it.

import type { Point } from './viewer.js';

export interface Stroke {
  /** In the picture's pixels, as is the width. */
  points: Point[];
  width: number;
  erases: boolean;
}

/** Sets the pixels whose middles a stroke covers to 1, or to 0 for an eraser. */
export function stamp(mask: Uint8Array, columns: number, { points, width, erases }: Stroke): void {
  // Any less, and a thin stroke could pass between the middles of the pixels.
  const radius = Math.max(width / 2, Math.SQRT1_2);
  const span = (a: number, b: number, length: number): [first: number, last: number] => [
    Math.max(0, Math.floor(Math.min(a, b) - radius)),
    Math.min(length - 1, Math.ceil(Math.max(a, b) + radius)),
  ];
  for (const [k, to] of points.entries()) {
    const from = points[k - 1] ?? to;
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const [[left, right], [top, bottom]] = [span(from.x, to.x, columns), span(from.y, to.y, mask.length / columns)];
    for (let i = top; i <= bottom; i++) {
      for (let j = left; j <= right; j++) {
        const x = j + 0.5 - from.x;
        const y = i + 0.5 - from.y;
        const along = Math.min(Math.max((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
        if ((x - along * dx) ** 2 + (y - along * dy) ** 2 <= radius ** 2) mask[i * columns + j] = erases ? 0 : 1;
      }
    }
  }
}

export function trace(pen: CanvasRenderingContext2D, { points, width, erases }: Stroke): void {
  Object.assign(pen, { lineWidth: width, lineCap: 'round', lineJoin: 'round' });
  pen.globalCompositeOperation = erases ? 'destination-out' : 'source-over';
  pen.beginPath();
  // A line of no length may be left out.
  pen.moveTo(points[0].x + 0.01, points[0].y);
  for (const { x, y } of points) pen.lineTo(x, y);
  pen.stroke();
}
