// Draws the board and takes a planner's drags and keys. Each shows at once, and waits in an outbox
// until Python has acknowledged it.

const CLICK_PX = 4;
const END_PX = 6;
const LIT_GLOW_PX = 5;
const RESEND_MS = 1500;
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 5], ArrowDown: [0, -5] };
const TAKES_KEYS = "input, textarea, canvas, [contenteditable], [role=slider], [role=dialog], [role=tab]";

class Board extends Viewport {
  constructor(parent) {
    super(parent);
    this.outline = element("div", { hidden: true });
    this.caption = this.outline.appendChild(element("span"));
    this.dropped = element("div", { className: "mqbap-dropped" });
    this.lit = element("div", { className: "mqbap-lit" });
    this.labels = new Labels(this.plot);
    this.drawings = new Drawings(this.root, (data) => this.draw(data), () => this.outbox.length > 0);
    this.root.append(this.dropped, this.lit, this.outline);
    Object.assign(this, { sender: Math.random().toString(36).slice(2), sent: 0, outbox: [] });
    this.on(this.root, "pointerdown", (event) => this.press(event));
    this.on(this.root, "touchstart", (event) => this.held && (event.preventDefault(), event.stopPropagation()));
    this.on(this.root, "pointermove", (event) => this.move(event));
    this.on(this.root, "pointerup", () => this.release());
    this.on(this.root, "pointercancel", () => this.letGo());
    this.on(document, "keydown", (event) => this.key(event));
    this.on(document, "pointerover", (event) => this.light((this.pointedAt = event.target)));
  }

  follow(announced, send) {
    if (!this.send) this.setHeight(announced.height);
    Object.assign(this, { send, loading: loadPlotly(announced.plotlyUrl) });
    this.drawings.announce(announced);
  }

  async draw(data) {
    this.latest = data;
    // So that the page does not jump when Plotly has loaded.
    const shape = `${data.viewKey} ${data.figure.layout.height}`;
    if (shape !== this.shape) this.setHeight(this.heightFor(data));
    this.Plotly = await this.loading;
    if (!this.root.isConnected) return;
    if (shape !== this.shape) this.setHeight(this.heightFor(data));
    this.shape = shape;
    const previous = this.data;
    this.data = inMinutes(data);
    this.outbox = this.outbox.filter(({ message }) => message[0] > (data.done[this.sender] ?? 0));
    this.outbox.forEach((entry) => this.anticipate(entry));
    const { data: traces, layout } = structuredClone(this.labels.takeFrom(data.figure));
    const style = getComputedStyle(this.root);
    layout.font = { color: style.getPropertyValue("--st-text-color"), family: style.fontFamily };
    layout.modebar = { color: "#8793A1", activecolor: "#1F7AE0" };
    Object.assign(layout, { width: (this.held && this.plot.layout.width) || this.root.clientWidth || undefined, height: this.height, uirevision: data.viewKey });
    layout.margin.b = this.legendPx ?? layout.margin.b;
    layout.xaxis.nticks = Math.floor(this.root.clientWidth / TICK_PX);
    const opening = previous?.viewKey === data.viewKey ? this.xAxis.range : layout.xaxis.range;
    layout.xaxis.range = data.selected === previous?.selected ? [...opening] : this.showing(opening);
    this.tools.firstChild.textContent = data.now ? "Today" : "Day";
    await this.Plotly.react(this.plot, traces, layout, (this.config ??= this.configFrom(data.config)));
    await this.fitLegend();
    if (this.held) this.keepTopAt(this.held.top);
    this.growIfThereIsRoom();
    if (!previous) this.plot.on("plotly_relayout", () => this.showOverlays());
    this.showOverlays();
    this.root.dataset.draws = Number(this.root.dataset.draws ?? 0) + 1;
  }

  configFrom(config) {
    const click = () => this.Plotly.downloadImage(this.labels.putBack(), { format: "png", filename: "board" });
    const picture = { name: "Save as a picture", icon: this.Plotly.Icons.camera, click };
    const modeBarButtonsToRemove = [...config.modeBarButtonsToRemove, "toImage"];
    return { ...config, responsive: false, modeBarButtonsToRemove, modeBarButtonsToAdd: [picture] };
  }

  showOverlays() {
    this.showDropped();
    this.showRuler();
    this.light(this.pointedAt);
  }

  // The time range, moved if it must be to bring the selected ship into view.
  showing(range) {
    const ship = this.data.ships.find(({ id }) => id === this.data.selected);
    const [from, to] = range.map((edge) => minutes(edge.length > 10 ? edge.replace(" ", "T") : `${edge}T00:00`));
    if (!ship || (from < ship.end && ship.start < to)) return [...range];
    return [toIso(ship.start - (to - from) / 3), toIso(ship.start + (2 * (to - from)) / 3)];
  }

  shipWith(id) {
    return this.data.ships.find((ship) => ship.id === id);
  }

  placeOf(ship) {
    const quayIndex = this.data.quays.findIndex(({ name }) => name === ship.quay);
    const { start, ready, end, position, cranes } = ship;
    return { quayIndex, start, ready, end, position, cranes };
  }

  // An item of the list of things to do names its ships in a class, with each id in hexadecimal.
  light(target) {
    const item = target?.isConnected ? target.closest?.("[class*=st-key-lights-]") : null;
    const codes = item?.className.match(/st-key-lights-(\S+)/)[1].split("-");
    if (!this.plot._fullLayout || !(codes || this.lit.firstChild)) return;
    const hex = (id) => [...new TextEncoder().encode(id)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    const ships = codes ? this.data.ships.filter(({ id }) => codes.includes(hex(id))) : [];
    const boxes = ships.map((ship) => {
      const box = element("div");
      box.dataset.ship = ship.id;
      this.cover(box, ship, this.placeOf(ship));
      return box;
    });
    this.lit.style.clipPath = `inset(0 0 0 ${this.xAxis._offset - LIT_GLOW_PX}px)`;
    this.lit.replaceChildren(...boxes);
  }

  // The outbox

  post(message, place) {
    const entry = { message: [++this.sent, ...message], place };
    if (place) entry.place = { ...place, quay: this.data.quays[place.quayIndex].name };
    this.outbox.push(entry);
    this.anticipate(entry);
    this.showDropped();
    this.flush();
  }

  flush() {
    clearTimeout(this.resending);
    if (!this.outbox.length || !this.root.isConnected) return;
    this.send("action", { sender: this.sender, outbox: this.outbox.map(({ message }) => message) });
    this.drawings.fetch();
    this.resending = setTimeout(() => this.flush(), RESEND_MS);
  }

  anticipate({ message, place }) {
    const ship = place && this.shipWith(message[2]);
    if (ship) Object.assign(ship, place, { isDropped: true });
  }

  showDropped() {
    const ships = this.data.ships.filter((ship) => ship.isDropped);
    this.labels.show(ships.map(({ id }) => id));
    for (const bar of this.plot.querySelectorAll(".barlayer .point")) {
      bar.style.visibility = ships.some(({ id }) => id === bar.__data__.id) ? "hidden" : "";
    }
    const boxes = ships.map((ship) => {
      const box = element("div", { textContent: ship.name });
      this.cover(box, ship, this.placeOf(ship));
      return box;
    });
    this.dropped.replaceChildren(...boxes);
    this.root.dataset.waiting = this.outbox.length;
  }

  moveTo(ship, place) {
    const quay = this.data.quays[place.quayIndex].name;
    if (quay === ship.quay && place.start === ship.start && place.position === ship.position) return;
    this.post(["move", ship.id, quay, place.position, place.start], ship.isFact ? undefined : place);
  }

  // Keys

  key(event) {
    if (event.key === "Escape") return this.letGo();
    if (!this.data || event.target.closest?.(TAKES_KEYS)) return;
    const [ship, nudge] = [this.shipWith(this.data.selected), NUDGES[event.key]];
    const isCommand = event.ctrlKey || event.metaKey;
    if (this.data.canUndo && isCommand && event.key.toLowerCase() === "z") {
      this.post([event.shiftKey ? "redo" : "undo"]);
    } else if (this.data.draggable && ship && nudge && !isCommand && !event.altKey) {
      const { quayIndex } = this.placeOf(ship);
      const [slot, size] = [this.data.settings.slot_min, event.shiftKey ? 6 : 1];
      const last = this.data.quays[quayIndex].length - ship.length;
      const position = Math.max(0, Math.min(ship.position + nudge[1] * size, last));
      const start = nudge[0] ? (Math.round(ship.start / slot) + nudge[0] * size) * slot : ship.start;
      this.moveTo(ship, completed(this.data, ship, { quayIndex, start, position }));
    } else return;
    event.preventDefault();
  }

  // The pointer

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

  isAtHerEnd(ship, event) {
    const pixels = (time) => this.xAxis.l2p(time * MS);
    const isWide = pixels(ship.ready) - pixels(ship.start) > 4 * END_PX;
    return isWide && !ship.cranes.length && Math.abs(pixels(ship.ready) - pixels(this.locate(event).time)) < END_PX;
  }

  press(event) {
    const ship = event.button === 0 && event.isPrimary && this.shipAt(event);
    if (!ship) return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement?.blur();
    this.root.setPointerCapture(event.pointerId);
    const { time, metre } = this.locate(event);
    const byEnd = this.isAtHerEnd(ship, event);
    const grip = { time: time - (byEnd ? ship.ready : ship.start), metre: metre - ship.position };
    const { top } = this.root.getBoundingClientRect();
    this.held = { id: ship.id, byEnd, grip, top, x: event.clientX, y: event.clientY };
  }

  move(event) {
    const { held, data } = this;
    if (!held) {
      const ship = data?.draggable && this.shipAt(event);
      this.root.dataset.over = !ship ? "" : this.isAtHerEnd(ship, event) ? "end" : "ship";
      return;
    }
    const ship = this.shipWith(held.id);
    const moved = held.place || Math.hypot(event.clientX - held.x, event.clientY - held.y) > CLICK_PX;
    if (!ship || !moved || !data.draggable) return;
    const { quayIndex, time, metre } = this.locate(event);
    const [x, slot] = [this.xAxis, data.settings.slot_min];
    if (held.byEnd) {
      const ready = Math.max(Math.round((time - held.grip.time) / slot) * slot, ship.start + slot);
      const leaves = sailingTime(data, ship, ready);
      held.place = { ...this.placeOf(ship), ready, end: leaves === Infinity ? ready : leaves };
    } else {
      const perPixel = { minutes: (x.p2l(1) - x.p2l(0)) / MS, metres: 1 / this.pixelsPerMetre(quayIndex) };
      const wanted = { start: time - held.grip.time, position: metre - held.grip.metre };
      held.place = snap(data, ship, quayIndex, wanted, perPixel);
    }
    this.showOutline(ship, held);
  }

  showOutline(ship, { place, byEnd }) {
    const left = this.cover(this.outline, ship, place);
    const refusal = byEnd && ship.isFact ? null : objection(this.data, ship, place);
    this.outline.className = "mqbap-outline";
    this.outline.classList.toggle("refused", Boolean(refusal));
    this.outline.classList.toggle("near-right", left > this.root.clientWidth - 260);
    const what = byEnd ? `Work ends ${formatTime(place.ready)}` : formatPlace(this.data, ship, place);
    this.caption.textContent = `${what}\n${refusal ? `✕ ${refusal}` : `✓ She may ${byEnd ? "stay" : "go here"}`}`;
    this.outline.hidden = false;
    this.root.classList.add("holding");
  }

  release() {
    if (!this.held) return;
    const { id, place, byEnd } = this.held;
    const ship = this.shipWith(id);
    this.letGo();
    if (!ship) return;
    if (!place) this.post(["select", id]);
    else if (!byEnd) this.moveTo(ship, place);
    else if (place.ready !== ship.ready) this.post(["stay", id, place.ready - place.start], place);
  }

  letGo() {
    this.held = null;
    this.outline.hidden = true;
    this.root.classList.remove("holding");
    this.fit(false);
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const board = (parentElement.mqbapBoard ??= new Board(parentElement));
  board.follow(data, setTriggerValue);
  return () => {
    board.destroy();
    delete parentElement.mqbapBoard;
  };
}
