// A form for one function at a time, with its value and its curve against one argument.
function showCalculator(root, specifications, functions) {
  const SVG = "http://www.w3.org/2000/svg", WIDTH = 440, HEIGHT = 220, LEFT = 70, BELOW = 30;
  const MOST_WHOLE = 1e6; // a sum or a recurrence may take as many steps, and block the page

  function add(parent, tag, text = "", attributes = {}) {
    const isDrawn = tag === "svg" || parent instanceof SVGElement;
    const element = isDrawn ? document.createElementNS(SVG, tag) : document.createElement(tag);
    element.textContent = text;
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return parent.appendChild(element);
  }
  const field = (parent, text, tag, attributes) => add(add(parent, "label", `${text} `), tag, "", attributes);
  function short(x, digits) {
    const rounded = Number(x.toPrecision(digits)), size = Math.abs(rounded);
    return size >= 1e6 || (size && size < 1e-4) ? rounded.toExponential().replace("+", "") : String(rounded);
  }
  const withUnit = (text, unit) => (unit === "1" ? text : `${text} [${unit}]`);
  const read = (input) => (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(input.value) ? Number(input.value) : NaN);

  const choice = field(root, "Function", "select", { name: "function" });
  const fields = add(root, "div");
  const output = add(root, "output");
  const sweep = add(root, "div");
  const axis = field(sweep, "Curve against", "select", { name: "axis" });
  const ends = ["from", "to"].map((name) => field(sweep, name, "input", { name }));
  const plot = add(root, "svg", "", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" });
  let chosen, inputs;

  function evaluate(point) {
    const isLong = chosen.arguments.some((argument, k) => argument.whole && point[k] > MOST_WHOLE && point[k] <= 1e9);
    const result = isLong && chosen.loops ? null : functions[chosen.position](...point);
    if (typeof result === "number") return result;
    if (result === null) return "That many terms are for Python.";
    const [name, rule] = chosen.refusals.at(Number(result));
    const value = point[chosen.arguments.findIndex((argument) => argument.name === name)];
    return name ? `${name} = ${value}, but ${rule}` : rule;
  }

  function draw(point) {
    plot.replaceChildren();
    const along = axis.selectedIndex, [low, high] = ends.map(read), { whole, name, unit } = chosen.arguments[along];
    const places = Array.from({ length: 201 }, (_, k) => low + ((high - low) * k) / 200);
    const xs = whole ? [...new Set(places.map(Math.round))] : places;
    const ys = xs.map((x) => evaluate(point.map((given, k) => (k === along ? x : given))));
    const values = ys.filter((y) => typeof y === "number");
    if (!(low < high) || !values.length) return;
    const least = Math.min(...values), most = Math.max(...values);
    const across = (x) => LEFT + ((x - low) / (high - low)) * (WIDTH - LEFT - 20);
    const down = (y) => 10 + (most > least ? (most - y) / (most - least) : 0.5) * (HEIGHT - BELOW - 10);
    const strokes = ys.map((y, k) => typeof y !== "number" ? "" :
      `${whole || typeof ys[k - 1] !== "number" ? "M" : "L"}${across(xs[k])} ${down(y)}h0`);
    add(plot, "path", "", { class: "frame", d: `M${LEFT} 10V${HEIGHT - BELOW}H${WIDTH - 20}` });
    add(plot, "path", "", { class: "curve", d: strokes.join(""), "stroke-width": whole ? 6 : 2 });
    for (const y of [least, most]) add(plot, "text", short(y, 3), { x: LEFT - 6, y: down(y) + 4, "text-anchor": "end" });
    for (const [x, text] of [[low, short(low, 4)], [(low + high) / 2, withUnit(name, unit)], [high, short(high, 4)]])
      add(plot, "text", text, { x: across(x), y: HEIGHT - 10, "text-anchor": "middle" });
  }

  function update() {
    const point = inputs.map(read), unread = point.findIndex(Number.isNaN);
    const result = unread < 0 ? evaluate(point) : `${chosen.arguments[unread].name} is no number. Write it like 2.5 or 2.1e11.`;
    output.textContent = typeof result === "number" ? withUnit(`${chosen.name} = ${short(result, 12)}`, chosen.unit) : result;
    output.className = typeof result === "number" ? "" : "refused";
    draw(point);
  }

  function chooseAxis() {
    const x = read(inputs[axis.selectedIndex]), reach = chosen.arguments[axis.selectedIndex].whole ? 6 : 0;
    [ends[0].value, ends[1].value] = x < 0 ? [2 * x - reach, reach] : [0, 2 * x + reach || 1];
    if (axis.selectedIndex === 0 && !reach && chosen.span) [ends[0].value, ends[1].value] = chosen.span;
    update();
  }

  function chooseFunction() {
    chosen = specifications[choice.selectedIndex];
    fields.replaceChildren();
    axis.replaceChildren();
    inputs = chosen.arguments.map(({ name, unit, meaning, value }) => {
      add(axis, "option", name);
      return field(fields, withUnit(name, unit), "input", { name, value: short(value, 17), title: meaning });
    });
    chooseAxis();
  }

  for (const { name } of specifications) add(choice, "option", name);
  choice.onchange = chooseFunction;
  axis.onchange = chooseAxis;
  fields.oninput = ends[0].oninput = ends[1].oninput = update;
  chooseFunction();
}
