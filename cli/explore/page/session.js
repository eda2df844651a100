// The scene, and the order of the changes to it. Only the engine does arithmetic on coordinates.

import { call } from "./server.js";
import { STILL, compose } from "./stage.js";

export class Session {
  /** The listener has onScene(scene), onProgress(progress), onDone(picture) and onError(error). */
  constructor(stage, listener) {
    this.stage = stage;
    this.listener = listener;
    this.settings = {};
    this.changes = []; // Each is { move }, { edits } or { replace }.
    this.isWorking = false;
    this.rendering = new AbortController();
  }

  /** The settings as the engine takes them: with the size of the canvas. */
  get scene() {
    return { ...this.settings, "image.size": this.stage.size };
  }

  move(move) {
    this.stage.move(move);
    const last = this.changes[this.changes.length - 1];
    if (last && last.move) last.move = compose(last.move, move);
    else this.enqueue({ move });
  }

  edit(edits) {
    const last = this.changes[this.changes.length - 1];
    if (last && last.edits) Object.assign(last.edits, edits);
    else this.enqueue({ edits });
  }

  /** `replace` takes the scene once all earlier changes are made, and promises a reply with the next one. */
  replace(replace) {
    this.enqueue({ replace });
  }

  redraw() {
    this.move(STILL);
  }

  enqueue(change) {
    this.changes.push(change);
    this.rendering.abort();
    this.listener.onProgress({ phase: "pixels", fraction: 0 });
    if (!this.isWorking) this.work();
  }

  async apply({ move, edits, replace }) {
    if (move) {
      const { scale, x, y } = move;
      return call("move", { scene: this.scene, right: -x / scale, up: y / scale, factor: scale });
    }
    const reply = await (edits ? call("check", { scene: { ...this.scene, ...edits } }) : replace(this.scene));
    this.stage.outdate();
    return reply;
  }

  async work() {
    this.isWorking = true;
    while (this.changes.length > 0) {
      try {
        this.settings = (await this.apply(this.changes.shift())).scene;
      } catch (error) {
        this.stage.outdate();
        this.listener.onError(error);
      }
    }
    this.isWorking = false;
    this.listener.onScene(this.settings);
    await this.render();
  }

  async render() {
    this.rendering = new AbortController();
    const { signal } = this.rendering;
    const { onProgress, onDone, onError } = this.listener;
    let last = null;
    try {
      last = await call("render", { scene: this.scene }, { signal, onProgress, onResult: (p) => this.stage.add(p) });
    } catch (error) {
      onError(error);
    }
    if (!signal.aborted) onDone(last);
  }
}
