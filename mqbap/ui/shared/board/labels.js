// Writes the figure's names of ships, quays and berths. Plotly would measure and write every one
// again at each redraw, which is half of its time, and would shrink them until nobody can read them.

const NAME_PX = 11;
const LEAST_NAME_PX = 8.8;
const LINE_HEIGHT = 1.2;
const NAME_PAD_PX = 3;
const TITLE_LIFT_PX = 3;

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

class Labels {
  constructor(plot) {
    this.plot = plot;
    this.ships = svgElement("g", { class: "mqbap-names" });
    this.places = svgElement("g", { class: "mqbap-places" });
    this.pen = document.createElement("canvas").getContext("2d");
    this.written = new Map();
  }

  // Returns the figure without its labels.
  takeFrom({ data, layout: { annotations, ...layout } }) {
    this.names = data.find(({ meta }) => meta === "names");
    this.notes = annotations;
    return { data: data.filter((trace) => trace !== this.names), layout };
  }

  // Returns the figure as it is shown, for saving as a picture.
  putBack() {
    const { data, layout } = this.plot;
    return { data: data.concat(this.names ?? []), layout: { ...layout, annotations: this.notes } };
  }

  show(hidden) {
    const { xaxis: x, yaxis: y, font } = this.plot._fullLayout;
    // Inside this group they move with the ships while the board is panned.
    for (const [selector, layer] of [[".overplot > .xy", this.ships], [".main-svg", this.places]]) {
      const parent = this.plot.querySelector(selector);
      if (parent.lastChild !== layer) parent.append(layer);
    }
    this.pen.font = `${NAME_PX}px ${font.family}`;
    const before = this.written;
    this.written = new Map();
    const write = (layer, label, make) => {
      const key = JSON.stringify(label);
      this.written.set(key, this.written.get(key) ?? before.get(key) ?? layer.appendChild(make(label)));
    };
    this.names?.ids.forEach((id, n) => hidden.includes(id) || write(this.ships, this.fitted(n, x, y), nameText));
    for (const note of this.notes) {
      write(this.places, { ...note, x: x._offset + note.x * x._length, y: y._offset + y.l2p(note.y) }, noteText);
    }
    for (const [key, text] of before) if (!this.written.has(key)) text.remove();
  }

  // A name shrinks until it fits. Below a size that can be read, it is cut short instead.
  fitted(n, xAxis, yAxis) {
    const { base, x: duration, y: middle, width: breadth, text } = this.names;
    let [left, right] = [0, duration[n]].map((later) => xAxis.l2p(minutes(base[n]) * MS + later));
    // A ship that is partly out of view has its name on the part that shows.
    if (right > 0 && left < xAxis._length) [left, right] = [Math.max(left, 0), Math.min(right, xAxis._length)];
    const lines = text[n].split("<br>").map(unescaped);
    const widthOf = (line) => this.pen.measureText(line).width / NAME_PX;
    const byWidth = (right - left - NAME_PAD_PX) / Math.max(...lines.map(widthOf));
    const byHeight = (yAxis.l2p(0) - yAxis.l2p(breadth[n]) - 2 * NAME_PAD_PX) / (LINE_HEIGHT * lines.length);
    const size = Math.max(Math.min(NAME_PX, byWidth, byHeight), LEAST_NAME_PX);
    const cut = lines.map((line) => shortened(line, (part) => size * widthOf(part) <= right - left));
    return { lines: cut, size, x: (left + right) / 2, y: yAxis.l2p(middle[n]) };
  }
}

function shortened(line, fits) {
  const letters = [...line];
  // A call id is told apart by its end.
  const isId = /^(…|\S*\d{4}$)/.test(line);
  const kept = (count) => (isId ? letters.slice(-count) : [...letters.slice(0, count - 1), "."]).join("");
  if (fits(line)) return line;
  for (let count = letters.length - 1; count >= 3; count--) if (fits(kept(count))) return kept(count);
  return "";
}

function nameText({ lines, size, x, y }) {
  const top = y - (size * LINE_HEIGHT * (lines.length - 1)) / 2;
  const rows = lines.map((line, row) => svgElement("tspan", { x, y: top + row * size * LINE_HEIGHT }, line));
  return svgElement("text", { "font-size": size }, ...rows);
}

function noteText({ text, x, y, xanchor, yanchor }) {
  const [, bold = "", rest] = text.match(/^(?:<b>(.*?)<\/b>)?(.*)$/s);
  const place = yanchor === "bottom" ? { y: y - TITLE_LIFT_PX } : { y, "dominant-baseline": "central" };
  const look = { x, ...place, "text-anchor": xanchor === "left" ? "start" : "end" };
  return svgElement("text", look, svgElement("tspan", { "font-weight": "bold" }, unescaped(bold)), unescaped(rest));
}
