// The points of a function's curve. `f` gives a number, or a string where it refuses.
var curves = {
  isNumber: (y) => typeof y === "number",

  // The k-th of places from 0 to 1 that spread evenly, and never fall in time with equal spans.
  goldenShare: (k) => (k * 0.6180339887498949) % 1,

  // Walks from a valid x until f refuses, and returns the last valid place, or null if there is none.
  limit(f, x, step) {
    let inside = x, outside = null;
    for (let k = -8; k <= 24 && outside === null; k++) {
      const next = x + step * 2 ** k;
      if (curves.isNumber(f(next))) inside = next; else outside = next;
    }
    if (outside === null) return null;
    for (let k = 0; k < 50; k++) {
      const middle = (inside + outside) / 2;
      if (curves.isNumber(f(middle))) inside = middle; else outside = middle;
    }
    const round = Math.abs(inside) < 1e-9 * Math.abs(step) ? 0 : Number(inside.toPrecision(10));
    return curves.isNumber(f(round)) ? round : inside;
  },

  // Returns [x, y] pairs in order: through the nodes, closer where it bends, and at its extremes.
  sample(f, low, high, nodes) {
    const known = new Map(), width = high - low, deadline = performance.now() + 400;
    const hasTime = () => performance.now() < deadline;
    const visit = (x) => { if (low <= x && x <= high && !known.has(x)) known.set(x, f(x)); };
    const sorted = () => [...known].sort((a, b) => a[0] - b[0]);
    [low, high, ...nodes].forEach(visit);
    for (let k = 1; k <= 400 && (k < 12 || hasTime()); k++) visit(low + width * curves.goldenShare(k));
    // More places crowd towards the ends, where the spans of a long beam differ most.
    for (let share = 0.02; share > 1e-7 && hasTime(); share *= 0.8) [low + share * width, high - share * width].forEach(visit);

    // Halve each step at which the curve bends, or starts or stops having a value.
    for (let pass = 0; pass < 14 && known.size < 4000 && hasTime(); pass++) {
      const points = sorted(), values = points.map(([, y]) => y).filter(curves.isNumber);
      const height = Math.max(...values) - Math.min(...values);
      for (let k = 1; k < points.length - 1 && hasTime(); k++) {
        const [[a, left], [x, y], [b, right]] = points.slice(k - 1, k + 2), valid = [left, y, right].filter(curves.isNumber);
        const bend = Math.abs(y - left - ((right - left) * (x - a)) / (b - a));
        if (valid.length % 3 || (valid.length && bend > height / 1000)) [(a + x) / 2, (x + b) / 2].forEach(visit);
      }
    }
    // Close in on the highest crests and the deepest troughs, by golden-section search.
    for (const sign of [1, -1]) {
      const size = (y) => (curves.isNumber(y) ? sign * y : -Infinity), points = sorted();
      const crests = points
        .map(([x, y], k) => [size(y), points[k - 1] ?? [x], x, points[k + 1] ?? [x]])
        .filter(([y, before, , after]) => y > size(before[1]) && y >= size(after[1]));
      for (const [rank, [, [start], crest, [end]]] of crests.sort((a, b) => b[0] - a[0]).slice(0, 6).entries()) {
        let [a, x, b] = [start, crest, end];
        for (let k = 0; k < 60 && (!rank || hasTime()); k++) {
          const next = x + 0.382 * (b - x > x - a ? b - x : a - x);
          visit(next);
          if (size(known.get(next)) > size(known.get(x))) [a, x, b] = next > x ? [x, next, b] : [a, next, x];
          else if (next > x) b = next; else a = next;
        }
      }
    }
    return sorted();
  },

  // The same for whole numbers: all of them, or as many as a plot can show.
  sampleWhole(f, low, high, nodes) {
    const deadline = performance.now() + 400, known = new Map();
    const spread = Array.from({ length: 400 }, (_, k) => low + (high - low) * curves.goldenShare(k));
    for (const x of [...nodes, low, high, ...spread].map(Math.round))
      if (low <= x && x <= high && !known.has(x) && (known.size < 3 || performance.now() < deadline)) known.set(x, f(x));
    return [...known].sort((a, b) => a[0] - b[0]);
  },

  // Returns the greatest point or, with a sign of -1, the least. Of equal ones, that at the roundest x.
  extreme(points, sign) {
    const valid = points.filter(([, y]) => curves.isNumber(y));
    const top = Math.max(...valid.map(([, y]) => sign * y)), size = Math.max(...valid.map(([, y]) => Math.abs(y)));
    const equal = valid.filter(([, y]) => sign * y >= top - 1e-12 * size);
    return equal.find(([x]) => x === Number(x.toPrecision(6))) ?? equal[0];
  },
};
