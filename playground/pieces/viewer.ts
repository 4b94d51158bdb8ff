// A window on a picture of any size. It pans and zooms by pointer, pinch, wheel and keys, and its user draws what is in it.

import { button, h } from './dom.js';
import { contextOf } from './pictures.js';

export interface Point {
  x: number;
  y: number;
}

interface Size {
  width: number;
  height: number;
}

/** What one pointer does in place of panning. Its points are in the picture's pixels. */
export interface Drag {
  move(to: Point): void;
  /** Not kept if a second finger has made it a pinch. */
  end(isKept: boolean): void;
}

export interface Scene {
  /** The pen is set to the picture's pixels. */
  draw(pen: CanvasRenderingContext2D): void;
  startDrag?(at: Point): Drag | undefined;
  /** Hears that another part of the picture has come to rest in the window. */
  onMoved?(): void;
}

const MOST_ZOOM = 32;
const ZOOM_STEP = Math.SQRT2;
const PAN_STEP = 60;

export class Viewer {
  readonly element: HTMLElement;
  readonly zoomButtons: HTMLElement[];
  /** The picture's point that is in the middle of the window. */
  centre: Point;
  /** CSS pixels to one of the picture's. Without one, the picture is fitted. */
  private chosenZoom?: number;
  private readonly canvas: HTMLCanvasElement;
  private readonly readout = h('output', { className: 'zoom' });
  private readonly pointers = new Map<number, Point>();
  private drag?: Drag;
  private frame = 0;

  constructor(
    private readonly size: Size,
    description: string,
    private readonly scene: Scene,
  ) {
    this.centre = { x: size.width / 2, y: size.height / 2 };
    this.canvas = h('canvas', { tabIndex: 0, role: 'img', ariaLabel: description });
    this.element = h('div', { className: 'viewer' }, this.canvas);
    this.element.style.aspectRatio = `${size.width} / ${size.height}`;
    this.zoomButtons = [
      button('−', () => this.zoomTo(this.zoom / ZOOM_STEP), { ariaLabel: 'Zoom out' }),
      button('+', () => this.zoomTo(this.zoom * ZOOM_STEP), { ariaLabel: 'Zoom in' }),
      button('Fit', () => this.zoomTo(undefined)),
      button('100%', () => this.zoomTo(1)),
      this.readout,
    ];
    this.listen();
    new ResizeObserver(() => this.redraw()).observe(this.element);
  }

  get zoom(): number {
    return this.chosenZoom ?? this.fitted;
  }

  private get fitted(): number {
    const { clientWidth, clientHeight } = this.element;
    return Math.min(clientWidth / this.size.width, clientHeight / this.size.height) || 1;
  }

  /** @param about - The point of the window, from its middle, that stays where it is. */
  zoomTo(zoom: number | undefined, about: Point = { x: 0, y: 0 }): void {
    const before = this.zoom;
    this.chosenZoom = zoom && Math.min(Math.max(zoom, Math.min(this.fitted, 1)), Math.max(MOST_ZOOM, this.fitted));
    const shift = 1 - this.zoom / before;
    this.panBy(about.x * shift, about.y * shift);
  }

  /** The point of the picture at this share of the window's width. */
  across(share: number): number {
    return this.centre.x + ((share - 0.5) * this.element.clientWidth) / this.zoom;
  }

  redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const { canvas, element, zoom } = this;
      if (element.clientWidth === 0) return;
      this.keepInView();
      canvas.width = Math.round(element.clientWidth * devicePixelRatio);
      canvas.height = Math.round(element.clientHeight * devicePixelRatio);
      const [pen, scale] = [contextOf(canvas), zoom * devicePixelRatio];
      const [left, top] = [canvas.width / 2 - scale * this.centre.x, canvas.height / 2 - scale * this.centre.y];
      // Smoothing would hide the very grain that is to be judged.
      Object.assign(pen, { imageSmoothingEnabled: zoom < 1, imageSmoothingQuality: 'medium' });
      pen.setTransform(scale, 0, 0, scale, Math.round(left), Math.round(top));
      this.scene.draw(pen);
      this.readout.value = `${Math.round(100 * zoom)}%`;
    });
  }

  private panBy(right: number, down: number): void {
    this.centre = { x: this.centre.x - right / this.zoom, y: this.centre.y - down / this.zoom };
    this.keepInView();
    this.redraw();
  }

  private keepInView(): void {
    const kept = (middle: number, side: number, window: number): number => {
      const half = Math.min(window / this.zoom, side) / 2;
      return Math.min(Math.max(middle, half), side - half);
    };
    const { centre, size, element } = this;
    this.centre = {
      x: kept(centre.x, size.width, element.clientWidth),
      y: kept(centre.y, size.height, element.clientHeight),
    };
  }

  private inWindow({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  private inPicture({ x, y }: Point): Point {
    return { x: this.centre.x + x / this.zoom, y: this.centre.y + y / this.zoom };
  }

  private listen(): void {
    const { canvas, pointers } = this;
    canvas.onpointerdown = (event) => {
      if (event.button > 1) return;
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, this.inWindow(event));
      this.drag?.end(false);
      const isAlone = pointers.size === 1 && event.button === 0;
      this.drag = isAlone ? this.scene.startDrag?.(this.inPicture(this.inWindow(event))) : undefined;
    };
    canvas.onpointermove = (event) => this.follow(event);
    canvas.onpointerup = canvas.onpointercancel = ({ pointerId, type }) => {
      if (!pointers.delete(pointerId)) return;
      if (this.drag) this.drag.end(type === 'pointerup');
      else if (pointers.size === 0) this.scene.onMoved?.();
      this.drag = undefined;
    };
    // A pinch on a trackpad comes as the wheel with Ctrl. The wheel alone scrolls the page.
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomTo(this.zoom * 2 ** (-Math.max(-50, Math.min(50, event.deltaY)) / 100), this.inWindow(event));
    };
    const keys: Record<string, () => void> = {
      ArrowLeft: () => this.panBy(PAN_STEP, 0),
      ArrowRight: () => this.panBy(-PAN_STEP, 0),
      ArrowUp: () => this.panBy(0, PAN_STEP),
      ArrowDown: () => this.panBy(0, -PAN_STEP),
      '+': () => this.zoomTo(this.zoom * ZOOM_STEP),
      '-': () => this.zoomTo(this.zoom / ZOOM_STEP),
    };
    canvas.onkeydown = (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    };
    canvas.onkeyup = ({ key }) => void (key.startsWith('Arrow') && this.scene.onMoved?.());
  }

  private follow(event: PointerEvent): void {
    const [from, to] = [this.pointers.get(event.pointerId), this.inWindow(event)];
    if (!from) return;
    const [, other] = [...this.pointers].find(([id]) => id !== event.pointerId) ?? [];
    this.pointers.set(event.pointerId, to);
    if (this.drag) this.drag.move(this.inPicture(to));
    else if (other) this.pinch(from, to, other);
    else this.panBy(to.x - from.x, to.y - from.y);
  }

  /** One finger has moved, and the picture stays under both. */
  private pinch(from: Point, to: Point, other: Point): void {
    const [before, after] = [from, to].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1);
    this.panBy((to.x - from.x) / 2, (to.y - from.y) / 2);
    this.zoomTo((this.zoom * after) / before, { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 });
  }
}
