"""Times the dashboard in a real browser, from the mouse button's release to the redrawn board.

Usage: python -m benchmarks.dashboard
"""

import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from urllib.request import urlopen

from playwright.sync_api import Browser, sync_playwright

from benchmarks.browser import Dashboard, Server, launch
from benchmarks.generate import traffic
from benchmarks.speed import LIMASSOL, report
from mqbap import Scenario, solve
from mqbap.files.bundled import sample_week
from mqbap.files.edition.record import EditionFilter
from mqbap.files.intake.recipe import Context
from mqbap.files.reading import load
from mqbap.ui.routes import live_path
from mqbap.ui.shared.site_map import PAGES
from mqbap.workspace.actions import issuing
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage.store import Store
from mqbap.workspace.tab.session import Session

REPEATS, POLL_S = 15, 5
# Resolves on the frame after the board's next draw, which has Python's verdict on every ship.
WATCH = """root => { window.redrawn = new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error("The board was not redrawn")), 20000);
  let released;
  const shown = () => (window.shownAfter ??= []).push((performance.now() - released) / 1000);
  const release = () => {
    released = performance.now();
    requestAnimationFrame(() => root.querySelector(".mqbap-dropped div") && setTimeout(shown));
  };
  addEventListener("pointerup", release, { capture: true, once: true });
  const cost = document.querySelector("[data-testid=stMetricValue]"), old = cost.textContent;
  const priced = new MutationObserver(() => {
    if (cost.textContent === old) return;
    priced.disconnect();
    const note = () => (window.pricedAfter ??= []).push((performance.now() - released) / 1000);
    requestAnimationFrame(() => setTimeout(note));
  });
  priced.observe(cost, { subtree: true, childList: true, characterData: true });
  const observer = new MutationObserver(() => {
    if (!released || !root.parentElement.mqbapBoard.latest.draggable) return;
    observer.disconnect();
    requestAnimationFrame(() => resolve((performance.now() - released) / 1000));
  });
  observer.observe(root, { attributeFilter: ["data-draws"] });
}) }"""


@contextmanager
def showing(browser: Browser, scenario: Scenario) -> Iterator[Dashboard]:
    with tempfile.TemporaryDirectory() as folder:
        document = PlanDocument(inputs=scenario).with_plan(solve(scenario, time_limit=2))
        Store(Path(folder) / "plans.sqlite").save(document, "Planned", None)
        server = Server(Path(folder))
        try:
            dashboard = Dashboard(browser, server).open()
            dashboard.metric("Saving").filter(has_not_text="–").wait_for()
            yield dashboard
            dashboard.page.close()
        finally:
            server.kill()


def release_to_redraw(dashboard: Dashboard) -> float:
    dashboard.board.evaluate(WATCH)
    dashboard.page.wait_for_timeout(300)  # As a planner does, to read the outline.
    dashboard.page.mouse.up()
    seconds: float = dashboard.page.evaluate("window.redrawn")
    dashboard.settle()
    return seconds


def drop_one(dashboard: Dashboard, scenario: Scenario, attempt: int) -> float:
    ship = dashboard.ship(scenario.ships[20 + attempt].id)
    later = datetime.fromisoformat(ship["start"]) + timedelta(hours=6)
    dashboard.hold(ship["id"], ship["quay"], ship["position"], later)
    return release_to_redraw(dashboard)


def drop(dashboard: Dashboard, scenario: Scenario) -> float:
    return median(drop_one(dashboard, scenario, attempt) for attempt in range(REPEATS))


def slide(dashboard: Dashboard) -> float:
    times = []
    for attempt in range(REPEATS):
        x, y = dashboard.slider_thumb("Safety distance SD (m)")
        dashboard.page.mouse.move(x, y)
        dashboard.page.mouse.down()
        dashboard.page.mouse.move(x + (-30 if attempt % 2 else 40), y)
        times.append(release_to_redraw(dashboard))
    return median(times)


def slowing_by_viewers(dashboard: Dashboard, scenario: Scenario, viewers: int) -> float:
    """Return the ratio of drops with viewers to drops without, taken in turn so noise cancels."""
    session = Session.opened(Store(dashboard.server.data_folder / "plans.sqlite"), None)
    issuing.issue_plan(session, session.change_mark)
    link = issuing.make_link(session, "Everyone", EditionFilter())
    assert link
    ratios = []
    for attempt in range(REPEATS):
        alone = drop_one(dashboard, scenario, 2 * attempt)
        with watched(dashboard.server.url + live_path(link.secret), viewers):
            ratios.append(drop_one(dashboard, scenario, 2 * attempt + 1) / alone)
    return median(ratios)


@contextmanager
def watched(address: str, viewers: int) -> Iterator[None]:
    """Viewers of a live link, who each fetch it six times as often as its page does."""
    leaving = threading.Event()

    def watch(number: int) -> None:
        leaving.wait(number * POLL_S / viewers)
        while not leaving.is_set():
            with urlopen(address) as answer:
                answer.read()
            leaving.wait(POLL_S)

    with ThreadPoolExecutor(viewers) as pool:
        watching = [pool.submit(watch, number) for number in range(viewers)]
        try:
            yield
        finally:
            leaving.set()
        for viewer in watching:
            viewer.result()


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with showing(browser, hundred := traffic(100, 7, seed=3)) as dashboard:
            report("Drop to verdict, 100 ships", drop(dashboard, hundred), 0.25)
            report("Drop to the new total", median(dashboard.page.evaluate("pricedAfter")), 0.25)
            report("Drop to her showing there", median(dashboard.page.evaluate("shownAfter")), 0.05)
        with showing(browser, hundred) as dashboard:
            ratio = slowing_by_viewers(dashboard, hundred, 50)
            print(f"The same with 50 viewers, as a ratio: {ratio:.2f} (target 1.20)")
        with showing(browser, sample_week()) as dashboard:
            report("Slider to redraw, sample week", slide(dashboard), 1)
        if LIMASSOL.exists():
            week = load(LIMASSOL, context=Context(until=datetime(2018, 3, 8))).scenario
            with showing(browser, week) as dashboard:
                report("Slider to redraw, Limassol week", slide(dashboard), 0.5)
        with showing(browser, large := traffic(1500, 100, seed=3)) as dashboard:
            report("Drop to redraw, 1,500 ships", drop(dashboard, large), 2)
            for title in [t for name, (t, _) in reversed(PAGES.items()) if name != "looking_back"]:
                began = time.perf_counter()
                dashboard.go_to(title)
                report(f"Opening {title}, 1,500 ships", time.perf_counter() - began, 3)


if __name__ == "__main__":
    main()
