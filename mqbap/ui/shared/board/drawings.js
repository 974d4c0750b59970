// Fetches a board's drawings from `drawings.py`, in order. Streamlit only announces the latest.

const RETRY_MS = 1500;

class Drawings {
  // While `isAwaiting()`, the next drawing is asked for before it has been announced.
  constructor(root, draw, isAwaiting) {
    Object.assign(this, { root, draw, isAwaiting });
  }

  announce({ address, number }) {
    // After a restart of the server, the numbers begin again.
    if (address !== this.address) this.drawn = 0;
    Object.assign(this, { address, announced: number });
    this.fetch();
  }

  async fetch() {
    if (this.root.hasAttribute("data-fetching")) return;
    this.root.toggleAttribute("data-fetching", true);
    while (this.root.isConnected && (this.drawn < this.announced || this.isAwaiting())) {
      const { address } = this;
      const drawing = await nextDrawing(address, this.drawn);
      if (!drawing || address !== this.address) continue;
      this.drawn = drawing.number;
      await this.draw(drawing.data).catch(reportError);
    }
    this.root.toggleAttribute("data-fetching", false);
  }
}

async function nextDrawing(address, number) {
  try {
    const answer = await fetch(`${address}/after/${number}`);
    if (answer.status === 204) return null;
    if (answer.ok) return { number: Number(answer.headers.get("Drawing-Number")), data: await answer.json() };
  } catch {
    // The server may be restarting.
  }
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS, null));
}
