// A form for one function at a time, with its value and its curve against one argument.
// What is typed stays when the function changes, and is kept in the page's address.
function showCalculator(root, { module, loops, functions: specifications }, functions) {
  const SVG = "http://www.w3.org/2000/svg", WIDTH = 440, HEIGHT = 220, LEFT = 70, BELOW = 30;
  const MOST_WHOLE = 1e6; // a sum or a recurrence may take as many steps, and block the page
  const { isNumber } = curves;

  function add(parent, tag, text = "", attributes = {}) {
    const isDrawn = tag === "svg" || parent instanceof SVGElement;
    const element = isDrawn ? document.createElementNS(SVG, tag) : document.createElement(tag);
    element.textContent = text;
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return parent.appendChild(element);
  }
  // A control's name has a hyphen, so that no argument has the same.
  const control = (parent, text, tag, name) => add(add(parent, "label", `${text} `), tag, "", { name });
  function short(x, digits) {
    const rounded = Number(x.toPrecision(digits)), size = Math.abs(rounded);
    return size >= 1e6 || (size && size < 1e-4) ? rounded.toExponential().replace("+", "") : String(rounded);
  }
  const withUnit = (text, unit) => (unit === "1" ? text : `${text} ${unit}`);
  const read = (text) => (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN);
  const noNumber = (name) => `${name} is no number. Write it like 2.5 or 2.1e11.`;

  const choice = control(root, "Result", "select", "result-of");
  const meaning = add(root, "p");
  const fields = add(root, "div", "", { class: "fields" });
  const output = add(root, "output");
  const sweep = add(root, "div");
  const axis = control(sweep, "Curve against", "select", "curve-against");
  const ends = ["from", "to"].map((name) => control(sweep, name, "input", `curve-${name}`));
  const plot = add(root, "svg", "", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The curve" });
  const remark = add(root, "p", "", { class: "remark" });
  const texts = new Map(), typed = new Set(); // by an argument's name
  let chosen;

  const asked = () => chosen.arguments.filter(({ used }) => used);
  const point = () => chosen.arguments.map(({ name, used, value }) => (used ? read(texts.get(name)) : value));

  function evaluate(given) {
    const isLong = chosen.arguments.some(({ whole }, k) => whole && given[k] > MOST_WHOLE && given[k] <= 1e9);
    const result = isLong && loops ? null : functions[chosen.position](...given);
    if (isNumber(result)) return result;
    if (result === null) return "That many terms are for Python.";
    const [name, rule] = chosen.refusals.at(Number(result));
    const value = given[chosen.arguments.findIndex((argument) => argument.name === name)];
    return name ? `${name} = ${value}, but ${rule}` : rule;
  }

  // A place runs over the whole structure, as long as that now is. Any other argument stays near its value.
  function usualRange(f, along, x) {
    const { whole, place } = chosen.arguments[along];
    if (whole) return [Math.min(0, 2 * x), Math.max(0, 2 * x) + 6];
    let [low, high] = x < 0 ? [2 * x, x / 2] : x ? [x / 2, 2 * x] : [0, 1];
    if (along === 0 && chosen.span) {
      const [first, last] = chosen.span, half = (last - first) / 2;
      [low, high] = first <= x && x <= last ? [first, last] : first < 0 ? [x - half, x + half] : [0, 2 * x];
    }
    const start = [x, ...Array.from({ length: 12 }, (_, k) => x / 2 ** (k + 1)), 0].find((at) => isNumber(f(at)));
    if (start === undefined) return [low, high];
    const [least, most] = [low - high, high - low].map((step) => curves.limit(f, start, step));
    if (place) return [least ?? Math.min(low, start), most ?? Math.max(high, start)];
    return [Math.max(least ?? low, Math.min(low, start)), Math.min(most ?? high, high)];
  }

  // Returns what is to be said under the plot, and whether that is a complaint.
  function draw(given) {
    const along = chosen.arguments.findIndex(({ name }) => name === axis.value), argument = chosen.arguments[along];
    const f = (x) => evaluate(given.map((own, k) => (k === along ? x : own)));
    const usual = usualRange(f, along, given[along]);
    ends.forEach((end, k) => (end.placeholder = short(usual[k], 6)));
    const [low, high] = ends.map((end, k) => (end.value.trim() ? read(end.value) : usual[k]));
    if (!Number.isFinite(high - low)) return [noNumber("An end of the curve"), true];
    if (!(low < high)) return [`The curve runs from ${low} to ${high}, but its end must lie beyond its start.`, true];
    const points = (argument.whole ? curves.sampleWhole : curves.sample)(f, low, high, [given[along], ...given]);
    if (!points.some(([, y]) => isNumber(y))) return [`The function has no value for ${argument.name} from ${low} to ${high}.`, true];

    const [top, bottom] = [1, -1].map((sign) => curves.extreme(points, sign)), most = top[1], least = bottom[1];
    const across = (x) => LEFT + ((x - low) / (high - low)) * (WIDTH - LEFT - 20);
    const down = (y) => 10 + (most > least ? (most - y) / (most - least) : 0.5) * (HEIGHT - BELOW - 10);
    const strokes = points.map(([x, y], k) => !isNumber(y) ? "" :
      `${argument.whole || !isNumber(points[k - 1]?.[1]) ? "M" : "L"}${across(x).toFixed(2)} ${down(y).toFixed(2)}h0`);
    const zero = least < 0 && most > 0 ? `M${LEFT} ${down(0)}H${WIDTH - 20}` : "";
    add(plot, "path", "", { class: "frame", d: `M${LEFT} 10V${HEIGHT - BELOW}H${WIDTH - 20}${zero}` });
    add(plot, "path", "", { class: "curve", d: strokes.join(""), "stroke-width": argument.whole ? 5 : 2 });
    const mark = (kind, r, [x, y]) => add(plot, "circle", "", { class: kind, r, cx: across(x), cy: down(y) });
    const rounded = (y, digits) => short(Math.abs(y) < 1e-12 * (most - least) ? 0 : y, Math.min(digits, chosen.digits));
    for (const peak of [top, bottom]) {
      mark("extreme", 5, peak);
      add(plot, "text", rounded(peak[1], 4), { x: LEFT - 8, y: down(peak[1]) + 4, "text-anchor": "end" });
    }
    points.filter(([x, y]) => x === given[along] && isNumber(y)).forEach((own) => mark("typed", 3, own));
    const name = argument.unit === "1" ? argument.name : `${argument.name}, ${argument.unit}`;
    for (const [x, text] of [[low, short(low, 4)], [(low + high) / 2, name], [high, short(high, 4)]])
      add(plot, "text", text, { x: across(x), y: HEIGHT - 10, "text-anchor": "middle" });
    const said = ([x, y]) => `${withUnit(rounded(y, 6), chosen.unit)} at ${argument.name} = ${short(x, 5)}`;
    return [`On this curve, greatest ${said(top)}; least ${said(bottom)}.`, false];
  }

  function update() {
    const given = point(), unread = given.findIndex(Number.isNaN);
    const result = unread < 0 ? evaluate(given) : noNumber(chosen.arguments[unread].name);
    const sign = chosen.approximate ? "≈" : "=";
    output.textContent = isNumber(result) ? withUnit(`${chosen.name} ${sign} ${short(result, chosen.digits)}`, chosen.unit) : result;
    output.className = isNumber(result) ? "" : "refused";
    plot.replaceChildren();
    const [words, isFault] = unread < 0 && axis.value ? draw(given) : ["", false];
    remark.textContent = words;
    remark.classList.toggle("refused", isFault);
    plot.style.display = plot.firstChild ? "" : "none";
  }

  function chooseFunction(wantedAxis) {
    chosen = specifications[choice.selectedIndex];
    const fromExample = (keeps) => asked().forEach(({ name, value }) => keeps.has(name) || texts.set(name, short(value, 17)));
    fromExample(texts);
    if (!isNumber(evaluate(point()))) fromExample(typed); // another function's example may not suit this one
    meaning.textContent = `${chosen.meaning} ${chosen.approximate ? "It is an approximation. " : ""}`;
    add(meaning, "button", "Show the formula", { type: "button" }).onclick = () => showFormula(`${module}.${chosen.name}`);
    fields.replaceChildren();
    axis.replaceChildren();
    for (const { name, unit, meaning } of asked()) {
      const label = add(fields, "label");
      add(label, "b", name);
      add(label, "input", "", { name, value: texts.get(name), autocapitalize: "off", autocomplete: "off" });
      add(label, "span", unit === "1" ? meaning : `${meaning} [${unit}]`);
      add(axis, "option", name).selected = name === wantedAxis;
    }
    if (axis.value !== wantedAxis) ends.forEach((end) => (end.value = ""));
  }

  function remember() {
    const address = new URL(location.href), controls = [choice, axis, ...ends].map(({ name, value }) => [name, value]);
    address.search = new URLSearchParams([...controls.filter(([, value]) => value), ...texts]);
    address.hash = root.id;
    try { history.replaceState(null, "", address); } catch { /* a browser limits how often, and where */ }
  }

  root.id = "inputs";
  for (const { name, meaning } of specifications) add(choice, "option", `${name}: ${meaning}`, { value: name });
  const stored = new URLSearchParams(location.search);
  for (const { name } of specifications.flatMap((own) => own.arguments))
    if (stored.has(name)) { texts.set(name, stored.get(name)); typed.add(name); }
  choice.selectedIndex = Math.max(specifications.findIndex(({ name }) => name === stored.get(choice.name)), 0);
  ends.forEach((end) => (end.value = stored.get(end.name) ?? ""));
  chooseFunction(stored.get(axis.name));
  update();

  root.oninput = ({ target }) => {
    if (target === choice) chooseFunction(axis.selectedIndex > 0 || ends.some((end) => end.value) ? axis.value : null);
    else if (target === axis) ends.forEach((end) => (end.value = ""));
    else if (fields.contains(target)) { texts.set(target.name, target.value); typed.add(target.name); }
    update();
    remember();
  };
}
