// Turns the wheel, the mouse and fingers into moves of the picture.

const CLICK_SLOP = 5; // In CSS pixels.
const CLICK_ZOOM = 3;
const WHEEL_PIXELS_PER_DOUBLING = 160;

export function zoomAbout({ x, y }, scale) {
  return { scale, x: x * (1 - scale), y: y * (1 - scale) };
}

export function zoomTo({ x, y }, scale) {
  return { scale, x: -x * scale, y: -y * scale };
}

function middle(a, b) {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

function distance(a, b) {
  return Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1);
}

/** The move that takes one or two fingers from `before` to `after`. */
function follow(before, after) {
  const [a, b = a] = before;
  const [c, d = c] = after;
  const scale = distance(c, d) / distance(a, b);
  const [from, to] = [middle(a, b), middle(c, d)];
  return { scale, x: to.x - from.x * scale, y: to.y - from.y * scale };
}

function showBox(box, from, to) {
  box.hidden = false;
  Object.assign(box.style, {
    left: `${Math.min(from.clientX, to.clientX)}px`,
    top: `${Math.min(from.clientY, to.clientY)}px`,
    width: `${Math.abs(from.clientX - to.clientX)}px`,
    height: `${Math.abs(from.clientY - to.clientY)}px`,
  });
}

/** `onPick` gets each plain click, and returns whether it took it. */
export function watchGestures(stage, box, { onMove, onHover, onPick }) {
  const { canvas } = stage;
  const pointers = new Map();
  let press = null;
  let isDrag = false;
  const isBox = () => press.shiftKey || press.button === 2;

  function finish(event) {
    const [from, to] = [stage.pointOf(press), stage.pointOf(event)];
    if (isDrag && isBox()) {
      const share = Math.max(Math.abs(from.x - to.x) / canvas.width, Math.abs(from.y - to.y) / canvas.height);
      if (share > 0.002) onMove(zoomTo(middle(from, to), 1 / share));
    } else if (!isDrag && isBox()) {
      onMove(zoomAbout(to, 1 / CLICK_ZOOM));
    } else if (!isDrag && !onPick(to)) {
      onMove(zoomTo(to, CLICK_ZOOM));
    }
  }

  canvas.addEventListener("pointerdown", (event) => {
    // The other buttons go back and forward.
    if (event.button > 2) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, stage.pointOf(event));
    isDrag = pointers.size > 1;
    if (!isDrag) press = event;
  });

  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return onHover(stage.pointOf(event));
    isDrag = isDrag || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > CLICK_SLOP;
    if (!isDrag) return;
    if (isBox()) return showBox(box, press, event);
    const before = [...pointers.values()];
    pointers.set(event.pointerId, stage.pointOf(event));
    onMove(follow(before, [...pointers.values()]));
  });

  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      box.hidden = true;
      if (type === "pointerup" && pointers.size === 0) finish(event);
    });
  }

  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    // A touchpad's pinch comes as a wheel with Ctrl held, in small steps.
    const pixels = event.deltaY * [1, 33, 400][event.deltaMode] * (event.ctrlKey ? 3 : 1);
    const doublings = Math.max(-3, Math.min(3, -pixels / WHEEL_PIXELS_PER_DOUBLING));
    if (doublings !== 0) onMove(zoomAbout(stage.pointOf(event), 2 ** doublings));
  }, { passive: false });
}
