/** A scrolling window on the drawing, with dragging and zoom. */
import { element } from "./dom";
import type { Size } from "./layout";

const [SMALLEST, LARGEST] = [0.1, 2];
/** Below this, names cannot be read, so a new picture scrolls instead of shrinking further. */
export const READABLE = 0.75;
/** A graph that all but fits is better a little smaller than with its edge cut off. */
const BARELY_READABLE = 0.64;
/** A small picture grows this much at most. */
const ROOMY = 1.15;
/** The buttons lie over the foot of the drawing, whose own margin makes up the rest. */
const CONTROLS_HEIGHT = 24;
const SETTLING_MS = 150;

export function startingScale(fitting: number): number {
  return fitting >= BARELY_READABLE ? fitting : READABLE;
}

export class Viewport {
  readonly canvas = element("div", { className: "canvas" });
  private readonly frame = element("div", { className: "frame" }, this.canvas);
  readonly root = element("div", { className: "viewport", tabIndex: 0, ariaLabel: "Target graph" }, this.frame);
  private size: Size = { width: 1, height: 1 };
  private scale = 1;
  zoomedByHand = false;

  /** `onSettled` is called when the room has changed, and has stopped changing. */
  constructor(onSettled: () => void) {
    let timer: number | undefined;
    new ResizeObserver(() => {
      this.resize(this.size);
      clearTimeout(timer);
      timer = window.setTimeout(onSettled, SETTLING_MS);
    }).observe(this.root, { box: "border-box" });
    this.root.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 200), event);
    });
    this.root.addEventListener("pointerdown", (event) => {
      const onBackground = event.target !== this.root || event.offsetX < this.root.clientWidth;
      if (event.button === 0 && onBackground && !(event.target as Element).closest("button, .arrow")) {
        this.root.setPointerCapture(event.pointerId);
      }
    });
    this.root.addEventListener("pointermove", (event) => {
      if (this.root.hasPointerCapture(event.pointerId)) this.root.scrollBy(-event.movementX, -event.movementY);
    });
  }

  get room(): Size {
    return { width: this.root.offsetWidth - 12, height: this.root.offsetHeight - 12 - CONTROLS_HEIGHT };
  }

  /** Lets the next drawing choose its own scale. */
  reset(): void {
    this.zoomedByHand = false;
  }

  resize(size: Size): void {
    this.size = size;
    this.setScale(this.zoomedByHand ? this.scale : startingScale(this.fittingScale()));
  }

  fit(): void {
    this.zoomedByHand = true;
    this.setScale(this.fittingScale());
  }

  /** Keeps the point under the pointer, or else the centre, where it is. */
  zoom(factor: number, pointer?: MouseEvent): void {
    const box = this.root.getBoundingClientRect();
    const [x, y] = [pointer?.clientX ?? box.x + box.width / 2, pointer?.clientY ?? box.y + box.height / 2];
    const before = this.frame.getBoundingClientRect();
    this.zoomedByHand = true;
    this.setScale(this.scale * factor);
    const after = this.frame.getBoundingClientRect();
    const grown = after.width / before.width;
    this.root.scrollBy(after.x + (x - before.x) * grown - x, after.y + (y - before.y) * grown - y);
  }

  centreOn(target: Element): void {
    const [box, to] = [target.getBoundingClientRect(), this.root.getBoundingClientRect()];
    this.root.scrollBy(box.x + box.width / 2 - to.x - to.width / 2, box.y + box.height / 2 - to.y - to.height / 2);
  }

  fittingScale(): number {
    return Math.min(ROOMY, this.room.width / this.size.width, this.room.height / this.size.height);
  }

  private setScale(scale: number): void {
    this.scale = Math.max(SMALLEST, Math.min(LARGEST, scale));
    this.canvas.style.transform = `scale(${this.scale})`;
    this.frame.style.width = `${this.size.width * this.scale}px`;
    this.frame.style.height = `${this.size.height * this.scale}px`;
  }
}
