// Builds a control for each of the engine's settings, so a new setting, formula or look appears by itself.

// The element that holds each table's controls, and how many of them show before "More".
const HOMES = { look: ["look", 8], formula: ["formula", 99], view: ["place", 5], image: ["image", 99] };
const LEFT_OUT = ["image.size", "image.jpeg_quality"];
const LONG = ["view.re", "view.im"];
const LABELS = {
  "view.re": "real",
  "view.im": "imaginary",
  "formula.expression": "formula",
  "formula.julia": "Julia c",
  "formula.z0": "start value",
};
const SLIDERS = {
  "look.density": { min: -2, max: 2, step: 0.01, isLogarithmic: true },
  "look.offset": { min: 0, max: 1, step: 0.005 },
  "look.light_angle": { min: 0, max: 360, step: 1 },
  "view.rotate": { min: -180, max: 180, step: 1 },
};
const CUSTOM = "custom\u2026";

export function element(tag, properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Each kind of control returns its elements, of which the first gets the label, and a way to show a value.

function textControl({ key, placeholder }, set) {
  const input = LONG.includes(key) ? element("textarea", { rows: 3 }) : element("input", { type: "text" });
  Object.assign(input, { placeholder: placeholder.replace("|FILE", ""), spellcheck: false, autocomplete: "off" });
  let isTyping = false;
  input.addEventListener("input", () => (isTyping = true));
  input.addEventListener("blur", () => (isTyping = false));
  const commit = () => {
    if (isTyping) set(input.value);
    isTyping = false;
  };
  input.addEventListener("change", commit);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    commit();
  });
  return { parts: [input], show: (value) => isTyping || (input.value = value) };
}

function toggleControl(setting, set) {
  const input = element("input", { type: "checkbox", onchange: () => set(String(input.checked)) });
  return { parts: [input], show: (value) => (input.checked = value === "true") };
}

function sliderControl(setting, set) {
  const { isLogarithmic, ...range } = SLIDERS[setting.key];
  const slider = element("input", { type: "range", ...range });
  slider.oninput = () => set(isLogarithmic ? (10 ** slider.value).toPrecision(3) : slider.value);
  const text = textControl(setting, set);
  text.parts[0].ariaLabel = setting.help;
  return {
    parts: [slider, ...text.parts],
    show(value) {
      slider.value = isLogarithmic ? Math.log10(value) : value;
      text.show(value);
    },
  };
}

function choiceControl(setting, set) {
  const { choices, placeholder } = setting;
  const names = placeholder.includes("|") ? [...choices, CUSTOM] : choices;
  const select = element("select", {}, names.map((name) => new Option(name)));
  const text = textControl(setting, set);
  const custom = Object.assign(text.parts[0], { className: "custom", ariaLabel: placeholder });
  select.onchange = () => {
    custom.hidden = select.value !== CUSTOM;
    if (custom.hidden) set(select.value);
    else custom.focus();
  };
  return {
    parts: [select, custom],
    show(value) {
      custom.hidden = choices.includes(value);
      select.value = custom.hidden ? value : CUSTOM;
      text.show(custom.hidden ? "" : value);
    },
  };
}

function paletteControl(setting, set, palettes) {
  const choice = choiceControl(setting, set);
  const buttons = Object.entries(palettes).map(([name, colors]) => {
    const button = element("button", { type: "button", title: name, ariaLabel: name, onclick: () => set(name) });
    button.style.background = `linear-gradient(90deg, ${colors})`;
    return button;
  });
  return {
    parts: [...choice.parts, element("div", { className: "swatches" }, buttons)],
    show(value) {
      choice.show(value);
      for (const button of buttons) button.ariaPressed = button.title === value;
    },
  };
}

function kindOf({ key, toggle, choices }) {
  if (key === "look.palette") return paletteControl;
  if (key in SLIDERS) return sliderControl;
  if (choices) return choiceControl;
  return toggle ? toggleControl : textControl;
}

/** Returns a function that shows a scene's values. */
export function buildControls({ settings, palettes }, onEdit) {
  const controls = new Map();
  for (const [table, [id, shown]] of Object.entries(HOMES)) {
    const rows = settings.filter(({ key }) => key.startsWith(`${table}.`) && !LEFT_OUT.includes(key)).map((setting) => {
      const { key, help } = setting;
      const control = kindOf(setting)(setting, (value) => onEdit({ [key]: value }), palettes);
      controls.set(key, control);
      control.parts[0].id = key;
      const name = LABELS[key] || key.slice(table.length + 1).replace(/_/g, " ");
      const label = element("label", { htmlFor: key, title: [help, setting.choices || []].flat().join(" ") }, [name]);
      return element("div", { className: "row" }, [label, ...control.parts]);
    });
    const more = element("details", {}, [element("summary", {}, ["More"]), element("div", {}, rows.slice(shown))]);
    document.getElementById(id).append(...rows.slice(0, shown), ...(rows.length > shown ? [more] : []));
  }
  return (scene) => controls.forEach((control, key) => control.show(scene[key]));
}
