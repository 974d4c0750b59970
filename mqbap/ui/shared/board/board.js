// Draws the board and lets a ship be dragged. The verdict shown during a drag is a preview:
// after the drop, Python's checker decides.
//
// Times are minutes of the port's clock. They are parsed and printed as if they were UTC, as
// Plotly does, so the browser's own time zone never enters.

const SNAP_PX = 6;
const CLICK_PX = 4;
const TICK_PX = 70;
const MS = 60000;

const minutes = (iso) => Date.parse(`${iso}Z`) / MS;
const toIso = (time) => new Date(time * MS).toISOString().slice(0, 16);
const sayTime = (time) => {
  const [weekday, day, month] = new Date(time * MS).toUTCString().replace(",", "").split(" ");
  return `${weekday} ${Number(day)} ${month} ${toIso(time).slice(11)}`;
};

function saySpan({ bollards }, from, length) {
  const low = bollards.findLast(([metre]) => metre < from + 1);
  const high = bollards.find(([metre]) => metre > from + length - 1);
  return low && high ? `bollards ${low[1]} to ${high[1]}` : `${from} to ${from + length} m`;
}

function loadPlotly(url) {
  // Streamlit's own charts replace window.Plotly, so the board keeps its own reference.
  window.mqbapPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.mqbapPlotly;
}

// Where a ship may go

function nearest(value, targets, reach) {
  const near = targets.filter((target) => Math.abs(target - value) <= reach);
  return near.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ?? value;
}

function snap(data, ship, quayIndex, wanted, perPixel) {
  const { slot_min: slot, safety_time_min: st, safety_distance_m: sd } = data.settings;
  const quay = data.quays[quayIndex];
  const [stay, stretches] = ship.options[quayIndex] ?? [ship.end - ship.start, []];
  const others = data.ships.filter((other) => other !== ship && other.quay === quay.name);
  const closures = data.closures.filter((closure) => closure.quay === quay.name);

  const level = others.filter(
    (other) => wanted.position < other.position + other.length && other.position < wanted.position + ship.length,
  );
  const after = [ship.eta, ...level.map((other) => other.end + st), ...closures.map((c) => c.end)];
  const times = [
    ship.start,
    ...after.map((time) => Math.ceil(time / slot) * slot),
    ...level.map((other) => Math.floor((other.start - st - stay) / slot) * slot),
  ];
  const start = Math.round(nearest(wanted.start, times, SNAP_PX * perPixel.minutes) / slot) * slot;

  const beside = others.filter((other) => start < other.end + st && other.start < start + stay + st);
  const edges = [
    ...(quay.name === ship.quay ? [ship.position] : []),
    ...stretches.flatMap(([low, high]) => [low, high - ship.length]),
    ...beside.flatMap((other) => [other.position + other.length + sd, other.position - sd - ship.length]),
    ...closures.flatMap((c) => [c.to_m ?? quay.length, (c.from_m ?? 0) - ship.length]),
  ];
  // Bollards come last, so that they never pull her off a safe distance.
  const reach = SNAP_PX * perPixel.metres;
  const bollards = quay.bollards.map(([metre]) => metre);
  const isNearEdge = edges.some((edge) => Math.abs(edge - wanted.position) <= reach);
  const snapped = Math.round(nearest(wanted.position, isNearEdge ? edges : bollards, reach));
  const position = Math.max(0, Math.min(snapped, quay.length - ship.length));
  return { quayIndex, start, end: start + stay, position };
}

function objection(data, ship, { quayIndex, start, end, position }) {
  const { safety_time_min: st, safety_distance_m: sd, safety_entrance_min: se } = data.settings;
  const quay = data.quays[quayIndex];
  const top = position + ship.length;
  if (!ship.options[quayIndex]) return "She may not use this quay";
  const stretch = ship.options[quayIndex][1].find(([low, high]) => low <= position && top <= high);
  if (!stretch) return quay.discrete ? "Not inside a berth that fits her" : "Too shallow or too short";
  if (start < ship.eta) return "Before her ETA";
  if (data.now && start < minutes(data.now) && start !== ship.start) return "In the past";
  const inWindow = ([opens, closes]) => minutes(opens) <= start && start <= minutes(closes);
  if (ship.windows.length && !ship.windows.some(inWindow)) return "Outside her windows";
  for (const closure of data.closures.filter((c) => start < c.end)) {
    if (!closure.quay && closure.start <= start) return "The entrance is closed";
    const alongside = (closure.from_m ?? 0) < top && position < (closure.to_m ?? quay.length);
    if (closure.quay === quay.name && closure.start < end && alongside) return "The quay is closed";
  }
  const [low, high] = quay.discrete ? stretch : [position - sd, top + sd];
  const others = data.ships.filter((other) => other !== ship);
  for (const other of others.filter((o) => o.quay === quay.name)) {
    const together = start < other.end + st && other.start < end + st;
    if (together && low < other.position + other.length && other.position < high) {
      return `Too close to ${other.name}`;
    }
  }
  const rival = others.find((other) => Math.abs(other.start - start) < se);
  return rival ? `Enters too close to ${rival.name}` : null;
}

// Pointer and pixels

class Board {
  constructor(parent) {
    this.root = Object.assign(document.createElement("div"), { className: "mqbap-board" });
    this.plot = document.createElement("div");
    this.outline = Object.assign(document.createElement("div"), { hidden: true });
    this.caption = this.outline.appendChild(document.createElement("span"));
    this.root.append(this.plot, this.outline);
    parent.append(this.root);
    // In the capture phase, so that Plotly does not start to pan under a held ship.
    this.root.addEventListener("pointerdown", (event) => this.press(event), true);
    this.root.addEventListener("touchstart", (event) => this.held && event.stopPropagation(), true);
    this.root.addEventListener("pointermove", (event) => this.move(event), true);
    this.root.addEventListener("pointerup", () => this.release(), true);
    this.root.addEventListener("pointercancel", () => this.letGo());
    this.onKey = (event) => event.key === "Escape" && this.letGo();
    document.addEventListener("keydown", this.onKey);
    this.resizer = new ResizeObserver(() => this.fit());
    this.resizer.observe(this.root);
  }

  async draw(data, send) {
    this.send = send;
    this.latest = data;
    // So that the page does not jump when Plotly has loaded.
    this.root.style.minHeight = `${data.figure.layout.height}px`;
    this.Plotly = await loadPlotly(data.plotlyUrl);
    if (this.latest !== data || !this.root.isConnected) return;
    const timed = (item) => ({ ...item, start: minutes(item.start), end: minutes(item.end) });
    const previous = this.data;
    this.data = {
      ...data,
      ships: data.ships.map((ship) => ({ ...timed(ship), eta: minutes(ship.eta) })),
      closures: data.closures.map(timed),
    };
    const { data: traces, layout } = structuredClone(data.figure);
    const style = getComputedStyle(this.root);
    layout.font = { color: style.getPropertyValue("--st-text-color"), family: style.fontFamily };
    layout.modebar = { color: "#8793A1", activecolor: "#1F7AE0" };
    layout.width = this.root.clientWidth || undefined;
    layout.xaxis.nticks = Math.floor(this.root.clientWidth / TICK_PX);
    layout.uirevision = data.viewKey;
    const opening = previous?.viewKey === data.viewKey ? this.xAxis.range : layout.xaxis.range;
    layout.xaxis.range = data.selected === previous?.selected ? [...opening] : this.showing(opening);
    await this.Plotly.react(this.plot, traces, layout, { ...data.config, responsive: false });
    if (!this.held) this.outline.hidden = true;
    this.root.dataset.draws = Number(this.root.dataset.draws ?? 0) + 1;
  }

  // The time range, moved if it must be to bring the selected ship into view.
  showing(range) {
    const ship = this.data.ships.find(({ id }) => id === this.data.selected);
    const [from, to] = range.map((edge) => minutes(edge.length > 10 ? edge.replace(" ", "T") : `${edge}T00:00`));
    if (!ship || (from < ship.end && ship.start < to)) return [...range];
    return [toIso(ship.start - (to - from) / 3), toIso(ship.start + (2 * (to - from)) / 3)];
  }

  fit() {
    const width = this.root.clientWidth;
    if (width && this.plot.layout && this.plot.layout.width !== width) {
      this.Plotly.relayout(this.plot, { width });
    }
  }

  get xAxis() {
    return this.plot._fullLayout.xaxis;
  }

  // Pixels from the top of the plot to a metre of a quay.
  level(quayIndex, metre) {
    const [axis, quay] = [this.plot._fullLayout.yaxis, this.data.quays[quayIndex]];
    return axis._offset + axis.l2p(quay.bottom + metre * quay.scale);
  }

  // The time, the nearest quay and the metre under the pointer.
  locate(event) {
    const box = this.plot.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - this.xAxis._offset, event.clientY - box.top];
    const distances = this.data.quays.map((quay, index) =>
      Math.max(this.level(index, quay.length) - y, y - this.level(index, 0)),
    );
    const quayIndex = distances.indexOf(Math.min(...distances));
    const metre = (this.level(quayIndex, 0) - y) / this.data.quays[quayIndex].scale;
    return { quayIndex, metre, time: this.xAxis.p2l(x) / MS };
  }

  shipAt(event) {
    if (!this.data || !event.target.classList?.contains("nsewdrag")) return undefined;
    const { quayIndex, metre, time } = this.locate(event);
    return this.data.ships.findLast(
      (ship) =>
        ship.quay === this.data.quays[quayIndex].name &&
        ship.start <= time && time <= ship.end &&
        ship.position <= metre && metre <= ship.position + ship.length,
    );
  }

  press(event) {
    const ship = event.button === 0 && this.shipAt(event);
    if (!ship) return;
    event.preventDefault();
    event.stopPropagation();
    this.root.setPointerCapture(event.pointerId);
    const { time, metre } = this.locate(event);
    const grip = { time: time - ship.start, metre: metre - ship.position };
    this.held = { id: ship.id, grip, x: event.clientX, y: event.clientY };
  }

  move(event) {
    const { held, data } = this;
    if (!held) return void this.root.classList.toggle("over-ship", Boolean(data?.draggable && this.shipAt(event)));
    const ship = data.ships.find(({ id }) => id === held.id);
    const moved = held.place || Math.hypot(event.clientX - held.x, event.clientY - held.y) > CLICK_PX;
    if (!ship || !moved || !data.draggable) return;
    const { quayIndex, time, metre } = this.locate(event);
    const x = this.xAxis;
    const perPixel = { minutes: (x.p2l(1) - x.p2l(0)) / MS, metres: 1 / data.quays[quayIndex].scale };
    const wanted = { start: time - held.grip.time, position: metre - held.grip.metre };
    held.place = snap(data, ship, quayIndex, wanted, perPixel);
    this.showOutline(ship, held.place);
  }

  showOutline(ship, place) {
    const x = this.xAxis;
    const [left, right] = [place.start, place.end].map((time) => x._offset + x.l2p(time * MS));
    const [top, bottom] = [ship.length, 0].map((up) => this.level(place.quayIndex, place.position + up));
    const refusal = objection(this.data, ship, place);
    Object.assign(this.outline.style, {
      left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px`,
    });
    this.outline.className = "mqbap-outline";
    this.outline.classList.toggle("refused", Boolean(refusal));
    this.outline.classList.toggle("near-right", left > this.root.clientWidth - 260);
    const where = `${sayTime(place.start)}, ${saySpan(this.data.quays[place.quayIndex], place.position, ship.length)}`;
    this.caption.textContent = `${where}\n${refusal ? `✕ ${refusal}` : "✓ She may go here"}`;
    this.outline.hidden = false;
    this.root.classList.add("holding");
  }

  release() {
    if (!this.held) return;
    const { id, place } = this.held;
    const ship = this.data.ships.find((candidate) => candidate.id === id);
    this.letGo();
    if (!place) return this.send("action", { ship: id });
    const quay = this.data.quays[place.quayIndex].name;
    if (quay === ship?.quay && place.start === ship.start && place.position === ship.position) return;
    this.outline.hidden = false; // It stays until the redraw, so the ship does not seem to jump back.
    this.send("action", { ship: id, quay, position: place.position, start: toIso(place.start) });
  }

  letGo() {
    this.held = null;
    this.outline.hidden = true;
    this.root.classList.remove("holding");
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
    this.resizer.disconnect();
    this.Plotly?.purge(this.plot);
    this.root.remove();
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const board = (parentElement.mqbapBoard ??= new Board(parentElement));
  board.draw(data, setTriggerValue);
  return () => {
    board.destroy();
    delete parentElement.mqbapBoard;
  };
}
