// The inset with the Julia set of the point under the cursor.

import { call } from "./server.js";
import { paint } from "./stage.js";
import { showError } from "./status.js";

const inset = document.getElementById("inset");
const [canvas, caption] = inset.children;

function shortened(c) {
  const [re, im] = c.split(",").map((part) => part.replace(/(\.\d{6})\d+/, "$1"));
  return `c \u2248 ${re} ${im.startsWith("-") ? "\u2212" : "+"} ${im.replace("-", "")}i`;
}

export class JuliaInset {
  constructor(session) {
    this.session = session;
    this.wanted = null;
    this.isBusy = false;
  }

  get isOpen() {
    return !inset.hidden;
  }

  set isOpen(isOpen) {
    inset.hidden = !isOpen;
  }

  /** Points that come while one is drawn give way to the latest. */
  async show(point) {
    this.wanted = point;
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.wanted && this.isOpen) {
      const { x, y } = this.wanted;
      this.wanted = null;
      const { width, height } = canvas;
      await call("preview", { scene: this.session.scene, right: x, up: -y, width, height }).then((picture) => {
        paint(canvas, picture);
        caption.replaceChildren(shortened(picture.c), document.createElement("br"), "Click to open its Julia set");
      }, showError);
    }
    this.isBusy = false;
  }
}
