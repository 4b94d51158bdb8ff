import { draw, type Figure } from '../../src/plot/draw.js';
import { h } from './dom.js';

export const chart = (figure: Figure, height?: number): HTMLElement =>
  responsive((width) => draw(figure, { width, height }), height);

/** A drawing at the width of its place, made again when that changes. */
export function responsive(drawAt: (width: number) => Element, height = 0): HTMLElement {
  const place = h('div', {});
  // Its room is kept from the start, so that the page does not jump when one chart replaces another.
  place.style.minHeight = `${height}px`;
  let drawnAt = 0;
  const observer = new ResizeObserver(() => {
    const width = place.clientWidth;
    if (width === drawnAt || width === 0) return;
    drawnAt = width;
    // Drawing changes the size that is being observed.
    observer.unobserve(place);
    place.replaceChildren(drawAt(width));
    requestAnimationFrame(() => observer.observe(place));
  });
  observer.observe(place);
  return place;
}
