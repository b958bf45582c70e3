// One canvas over the map for all symbols and labels, since hundreds of markers would slow a phone.

import { themed } from "./theme.js";

const REACH_PX = 18;
const MARGIN_PX = 60;
const LINE_PX = 13;

/** The same meridian, in the copy of the world that is nearest to another. */
export const beside = (other, longitude) => longitude + 360 * Math.round((other - longitude) / 360);

/** One drawing of the canvas. Painters place symbols; labels go last, wherever there is room. */
class Frame {
  targets = [];
  #labels = [];
  #taken = [];

  constructor(map, context) {
    this.map = map;
    this.context = context;
    this.zoom = map.getZoom();
    this.size = map.getSize();
    this.corner = map.getPixelBounds().min;
    this.middle = map.getCenter().lng;
  }

  /** The pixel of a place, in the copy of the world that is in view. */
  point(latitude, longitude, middle = this.middle) {
    return this.map.project([latitude, beside(middle, longitude)]).subtract(this.corner);
  }

  shows({ x, y }) {
    return x > -MARGIN_PX && y > -MARGIN_PX && x < this.size.x + MARGIN_PX && y < this.size.y + MARGIN_PX;
  }

  /** Draw a Path2D with its origin at a point. */
  symbol(path, { x, y }, { fill, stroke = themed("halo"), width = 2, degrees = 0, opacity = 1, dash = [] }) {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.rotate((degrees * Math.PI) / 180);
    context.setLineDash(dash);
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width, globalAlpha: opacity });
    context.stroke(path);
    if (fill) context.fill(path);
    context.restore();
  }

  /** Make a point answer to a click, and keep labels `radius` away from it. */
  target(point, selection, radius) {
    this.targets.push({ point, selection });
    if (radius) this.#taken.push(L.bounds(point.subtract([radius, radius]), point.add([radius, radius])));
  }

  /** Ask for a label of lines `{ text, colour, bold }`. The highest priority gets its place first. */
  label(point, lines, { gap, priority, always = false }) {
    this.#labels.push({ point, lines, gap, priority, always });
  }

  finish() {
    Object.assign(this.context, { textBaseline: "top", strokeStyle: themed("halo"), lineWidth: 3 });
    for (const label of this.#labels.sort((a, b) => b.priority - a.priority)) {
      const box = this.#room(label);
      if (!box) continue;
      this.#taken.push(box);
      label.lines.forEach((line, row) => {
        this.#style(line);
        this.context.strokeText(line.text, box.min.x, box.min.y + 1 + row * LINE_PX);
        this.context.fillText(line.text, box.min.x, box.min.y + 1 + row * LINE_PX);
      });
    }
  }

  #style({ colour, bold }) {
    this.context.font = `${bold ? "600 11.5px" : "10.5px"} ${themed("sans")}`;
    this.context.fillStyle = colour;
    return this.context;
  }

  #room({ point, lines, gap, always }) {
    const width = Math.max(...lines.map((line) => this.#style(line).measureText(line.text).width));
    const height = lines.length * LINE_PX;
    const boxes = [
      [gap, -height / 2],
      [-gap - width, -height / 2],
      [-width / 2, gap],
      [-width / 2, -gap - height],
    ].map((offset) => L.bounds(point.add(offset), point.add(offset).add([width, height])));
    return boxes.find((box) => !this.#taken.some((other) => other.overlaps(box))) ?? (always && boxes[0]);
  }
}

export class Overlay {
  #canvas = document.createElement("canvas");
  #targets = [];
  #pending = false;

  /** Each painter is a function of a Frame. Later ones lie on top. */
  constructor(map, painters) {
    this.map = map;
    this.painters = painters;
    map.getContainer().append(this.#canvas);
    map.on("move zoom resize", this.redraw);
  }

  redraw = () => {
    if (!this.#pending) requestAnimationFrame(() => this.#draw());
    this.#pending = true;
  };

  /** What a click at this pixel selects, if anything. */
  selectionAt(point) {
    let best = { distance: REACH_PX };
    for (const target of this.#targets) {
      const distance = target.point.distanceTo(point);
      if (distance <= best.distance) best = { ...target, distance };
    }
    return best.selection;
  }

  #draw() {
    this.#pending = false;
    const { x, y } = this.map.getSize().multiplyBy(devicePixelRatio).round();
    Object.assign(this.#canvas, { width: x, height: y });
    const context = this.#canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = context.lineCap = "round";
    const frame = new Frame(this.map, context);
    for (const paint of this.painters) paint(frame);
    frame.finish();
    this.#targets = frame.targets;
  }
}
