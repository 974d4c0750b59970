// Swaps in the latest revision. It keeps the reader's place, and says when it is out of touch.
let shown = null;
async function refresh() {
  const status = document.getElementById("stale");
  try {
    const answer = await fetch(location.href, { cache: "no-cache" });
    if (answer.status === 404) return location.reload();
    if (!answer.ok) throw new Error(answer.statusText);
    const text = await answer.text();
    if (text !== shown) {
      const page = new DOMParser().parseFromString(text, "text/html");
      page.querySelector("details")?.toggleAttribute("open", Boolean(document.querySelector("details[open]")));
      document.querySelector("main").replaceWith(page.querySelector("main"));
    }
    shown = text;
    status.hidden = true;
  } catch {
    status.hidden = false;
  }
}
setInterval(refresh, 30000);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
