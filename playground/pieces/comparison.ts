import type { Box } from '../../src/image/raster.js';
import { h } from './dom.js';
import { Viewer } from './viewer.js';

/** How near to the divider a press takes hold of it, in CSS pixels. */
const GRIP = 16;

/** A picture before and after, on the two sides of a divider. The picture after may be only a box of it. */
export class Comparison {
  readonly element: HTMLElement;
  readonly viewer: Viewer;
  private after?: { picture: ImageBitmap; box: Box };
  private readonly divider = h('input', { type: 'range', step: 'any', ariaLabel: 'Divider between before and after' });

  constructor(
    private readonly before: ImageBitmap,
    onMoved: () => void,
  ) {
    const { divider } = this;
    const viewer: Viewer = new Viewer(before, 'The picture, before on the left and after on the right', {
      onMoved,
      draw: (pen) => this.draw(pen),
      startDrag: (at) => {
        if (Math.abs(at.x - this.split) * viewer.zoom > GRIP) return undefined;
        const move = ({ x }: typeof at): void => {
          divider.valueAsNumber = (100 * (x - viewer.across(0))) / (viewer.across(1) - viewer.across(0));
          viewer.redraw();
        };
        return { move, end: () => {} };
      },
    });
    this.viewer = viewer;
    divider.oninput = () => viewer.redraw();
    viewer.element.append(
      h('span', { className: 'tag before' }, 'Before'),
      h('span', { className: 'tag after' }, 'After'),
    );
    const bar = h(
      'div',
      { className: 'bar' },
      ...viewer.zoomButtons,
      h('label', { className: 'check' }, 'Divider', divider),
    );
    this.element = h('div', { className: 'easel' }, viewer.element, bar);
  }

  show(picture: ImageBitmap, box: Box): void {
    this.after?.picture.close();
    this.after = { picture, box };
    this.viewer.redraw();
  }

  private get split(): number {
    return this.viewer.across(this.divider.valueAsNumber / 100);
  }

  private draw(pen: CanvasRenderingContext2D): void {
    const { before, after, split } = this;
    const line = 1 / this.viewer.zoom;
    pen.drawImage(before, 0, 0);
    Object.assign(pen, { strokeStyle: '#fff', fillStyle: '#fff', lineWidth: line });
    if (after) {
      const { left, top, width, height } = after.box;
      pen.save();
      pen.beginPath();
      pen.rect(split, 0, Math.max(before.width - split, 0), before.height);
      pen.clip();
      pen.clearRect(left, top, width, height);
      pen.drawImage(after.picture, left, top);
      pen.restore();
      if (width < before.width || height < before.height) pen.strokeRect(left, top, width, height);
    }
    pen.fillRect(split - line, 0, 2 * line, before.height);
  }
}
