// A picture to paint a mask on, with its tools. It shows the mended picture under the strokes.

import { checkbox } from './controls.js';
import { button, h } from './dom.js';
import { contextOf } from './pictures.js';
import { type Stroke, trace } from './strokes.js';
import { type Drag, type Point, Viewer } from './viewer.js';

const TOOLS = ['Brush', 'Eraser', 'Move'] as const;
/** The brush's first width and its greatest, as shares of the picture's longer side. */
const [WIDTH, MOST_WIDTH] = [1 / 70, 1 / 12];

export class Easel {
  readonly element: HTMLElement;
  /** Every state of the painting, of which `now` is the one in force. */
  private states: (readonly Stroke[])[] = [[]];
  private now = 0;
  private wet?: Stroke;
  private result?: { picture: ImageBitmap; strokes: readonly Stroke[] };
  private tool: (typeof TOOLS)[number] = 'Brush';
  private readonly viewer: Viewer;
  private readonly layer = h('canvas', {});
  private readonly tools = TOOLS.map((tool) => button(tool, () => this.take(tool)));
  private readonly size = h('input', { type: 'range', min: '1', ariaLabel: 'Brush size' });
  private readonly undo = button('Undo', () => this.goTo(this.now - 1));
  private readonly redo = button('Redo', () => this.goTo(this.now + 1));
  private readonly clear = button('Clear', () => this.add([]));
  private readonly showsOriginal = checkbox('Show the original', 'original');
  private readonly showsStrokes = checkbox('Show my strokes', 'strokes');

  constructor(
    private readonly original: ImageBitmap,
    private readonly onChange: () => void,
  ) {
    const scene = { draw: this.draw.bind(this), startDrag: this.startStroke.bind(this) };
    this.viewer = new Viewer(original, 'The picture. Paint over what should go.', scene);
    const side = Math.max(original.width, original.height);
    Object.assign(this.size, {
      max: Math.max(16, Math.ceil(MOST_WIDTH * side)),
      value: Math.max(3, Math.round(WIDTH * side)),
    });
    const width = h('output', {});
    const sayWidth = (): void => {
      width.textContent = `${this.size.value} px`;
    };
    sayWidth();
    this.element = h(
      'div',
      { className: 'easel' },
      h(
        'div',
        { className: 'bar' },
        ...this.tools,
        h('label', { className: 'check' }, 'Size', this.size, width),
        this.undo,
        this.redo,
        this.clear,
      ),
      this.viewer.element,
      h('div', { className: 'bar' }, ...this.viewer.zoomButtons, this.showsOriginal[0], this.showsStrokes[0]),
    );
    this.element.oninput = () => {
      sayWidth();
      this.viewer.redraw();
    };
    this.element.onkeydown = (event) => {
      const step = { z: event.shiftKey ? 1 : -1, y: 1 }[event.key.toLowerCase()];
      if (!step || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.goTo(this.now + step);
    };
    this.take('Brush');
    this.showHistory();
  }

  get strokes(): readonly Stroke[] {
    return this.states[this.now];
  }

  /** @param strokes - Those that the picture was mended under. */
  show(picture: ImageBitmap, strokes: readonly Stroke[]): void {
    if (this.result?.picture !== this.original) this.result?.picture.close();
    this.result = { picture, strokes };
    this.viewer.redraw();
  }

  private take(tool: Easel['tool']): void {
    this.tool = tool;
    for (const choice of this.tools) choice.ariaPressed = String(choice.textContent === tool);
    this.viewer.element.classList.toggle('brush', tool !== 'Move');
    this.viewer.redraw();
  }

  private startStroke(at: Point): Drag | undefined {
    if (this.tool === 'Move') return undefined;
    const stroke = { points: [at], width: this.size.valueAsNumber, erases: this.tool === 'Eraser' };
    this.wet = stroke;
    this.viewer.redraw();
    return {
      move: (to) => {
        stroke.points.push(to);
        this.viewer.redraw();
      },
      end: (isKept) => {
        this.wet = undefined;
        if (isKept) this.add([...this.strokes, stroke]);
        this.viewer.redraw();
      },
    };
  }

  private add(strokes: readonly Stroke[]): void {
    this.states = [...this.states.slice(0, this.now + 1), strokes];
    this.goTo(this.now + 1);
  }

  private goTo(state: number): void {
    if (!this.states[state]) return;
    this.now = state;
    this.showHistory();
    this.viewer.redraw();
    this.onChange();
  }

  private showHistory(): void {
    this.undo.disabled = this.now === 0;
    this.redo.disabled = this.now === this.states.length - 1;
    this.clear.disabled = this.strokes.length === 0;
  }

  private draw(pen: CanvasRenderingContext2D): void {
    const { layer, result, original } = this;
    pen.drawImage(this.showsOriginal[1].checked ? original : (result?.picture ?? original), 0, 0);
    // A stroke shows until its result does. An eraser needs to see them all.
    const showsAll = this.showsStrokes[1].checked || this.tool === 'Eraser';
    const strokes = this.strokes
      .filter((stroke) => showsAll || !result?.strokes.includes(stroke))
      .concat(this.wet ?? []);
    if (strokes.length === 0) return;
    Object.assign(layer, { width: pen.canvas.width, height: pen.canvas.height });
    const brush = Object.assign(contextOf(layer), { strokeStyle: '#ff2d78' });
    brush.setTransform(pen.getTransform());
    for (const stroke of strokes) trace(brush, stroke);
    pen.resetTransform();
    pen.globalAlpha = 0.55;
    pen.drawImage(layer, 0, 0);
  }
}
