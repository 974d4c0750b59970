"""A real server and a real browser, for the browser tests, the benchmark and the screenshot."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from playwright.sync_api import (
    Browser,
    BrowserContext,
    Locator,
    Page,
    Playwright,
    ViewportSize,
    expect,
)
from playwright.sync_api import TimeoutError as PlaywrightTimeout

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM_FLAGS = ("--disable-gpu", "--disable-quic")
LAPTOP: ViewportSize = {"width": 1440, "height": 900}
START_SECONDS = 60
IS_IDLE = """() => document.querySelector("[data-test-script-state=notRunning]")
  && !document.querySelector("[data-testid=stProgress], .mqbap-board[data-fetching]")"""
expect.set_options(timeout=30_000)


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)


def launch_with_profile(playwright: Playwright, folder: Path) -> BrowserContext:
    """A profile keeps compiled scripts, which halves the time that a new tab takes."""
    return playwright.chromium.launch_persistent_context(
        folder, executable_path=find_chromium(), args=CHROMIUM_FLAGS, viewport=LAPTOP
    )


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Server:
    """The dashboard on a free loopback port, with its own folder of saved plans."""

    def __init__(
        self, data_folder: Path, command: Sequence[str] = (), cwd: Path | None = None, port: int = 0
    ) -> None:
        self.port = port or free_port()
        self.url, self.data_folder = f"http://127.0.0.1:{self.port}", data_folder
        self._command = [
            *(command or (sys.executable, "-m", "mqbap", "app", "--port")),
            str(self.port),
        ]
        self._cwd = cwd
        self.log = data_folder / "server.log"
        self.start()

    def start(self) -> None:
        settings = {"MQBAP_DATA_DIR": str(self.data_folder), "STREAMLIT_SERVER_HEADLESS": "true"}
        self.data_folder.mkdir(exist_ok=True)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self._command, env=os.environ | settings, cwd=self._cwd, stdout=log, stderr=log
            )
        deadline = time.monotonic() + START_SECONDS
        while time.monotonic() < deadline and self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.1)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Dashboard:
    """What a planner does in one browser tab."""

    def __init__(self, browser: Browser | BrowserContext, server: Server, **options: Any) -> None:
        self.server = server
        if isinstance(browser, Browser):
            options.setdefault("viewport", LAPTOP)
        self.page: Page = browser.new_page(**options)

    def open(self, address: str = "") -> "Dashboard":
        self.page.goto(f"{self.server.url}/{address}")
        expect(self.page.locator("h3").first).to_be_visible()
        self.settle()
        return self

    def go_to(self, title: str) -> None:
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).filter(
            visible=True
        ).first.click()
        self.settle()

    def settle(self) -> None:
        """Wait until no script or job is running."""
        for _ in range(2):
            self.page.wait_for_timeout(120)
            # `expect` backs off to one look a second, which adds up.
            self.page.wait_for_function(IS_IDLE, polling=50)

    def button(self, name: str) -> Locator:
        return (
            self.page.locator("button")
            .filter(has=self.page.get_by_text(name, exact=True))
            .filter(visible=True)
            .and_(self.page.locator(":enabled"))
            .first
        )

    def press(self, name: str) -> None:
        self.button(name).click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label, exact=True).last
        entry = self.page.get_by_role("option", name=option).first
        # The list closes if the page is still scrolling or unfolding.
        for _ in range(5):
            box.click()
            box.fill(option)
            with suppress(PlaywrightTimeout):
                entry.click(timeout=2000)
                break
        else:
            raise LookupError(f"{label} does not offer {option}")
        self.settle()

    def pick(self, label: str, option: str) -> None:
        """Add a choice to a multiselect, whose list stays open until it is closed."""
        box = self.page.get_by_role("combobox", name=label, exact=True).last
        # Scrolling closes the list, so the page must have come to rest before it is opened.
        box.scroll_into_view_if_needed()
        self.settle()
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.keyboard.press("Escape")
        self.settle()

    def unfold(self, title: str) -> None:
        self.page.locator("summary").filter(has_text=title).first.click()
        self.settle()

    def upload(self, path: Path) -> None:
        self.page.locator("input[type=file]").set_input_files(path)
        self.settle()

    def download(self, label: str, menu: str | None = None) -> Path:
        if menu:
            self.button(menu).click()
        with self.page.expect_download() as started:
            self.button(label).click()
        self.page.keyboard.press("Escape")
        return Path(started.value.path())

    def type_time(self, label: str, moment: date) -> None:
        field = self.page.locator(
            "[data-testid=stDateTimeInput], [data-testid=stDateInput]"
        ).filter(has=self.page.get_by_text(label, exact=True))
        field.get_by_role("spinbutton").first.click()
        self.page.keyboard.type(
            f"{moment:%Y%m%d%H%M}" if isinstance(moment, datetime) else f"{moment:%Y%m%d}"
        )
        self.page.keyboard.press("Enter")
        self.page.locator("h3, [role=dialog] h2").last.click()
        self.settle()

    def nudge(self, slider: str, key: str) -> None:
        self.page.get_by_role("slider", name=slider).press(key)
        self.page.wait_for_timeout(300)
        self.settle()

    def _enter_cell(self, grid: str, row: int, column: int) -> None:
        """A grid is a canvas, so its cells are reached with the keyboard."""
        table = self.page.locator(f"[class*=st-key-{grid}]").first
        selected = table.locator("td[aria-selected=true]")
        # The grid drops a click that is over before it has taken the focus.
        for _ in range(5):
            table.locator(".dvn-scroller").click(position={"x": 70, "y": 50}, delay=80)
            with suppress(PlaywrightTimeout):
                selected.wait_for(state="attached", timeout=2000)
                break
        for key in ("Control+Home", *["ArrowDown"] * row, *["ArrowRight"] * column, "Enter"):
            self.page.wait_for_timeout(80)
            self.page.keyboard.press(key)

    def toggle_cell(self, grid: str, row: int, column: int) -> None:
        self._enter_cell(grid, row, column)
        self.page.wait_for_timeout(300)
        self.settle()

    def edit_cell(self, grid: str, row: int, column: int, text: str) -> None:
        self._enter_cell(grid, row, column)
        self.page.locator("#portal textarea, #portal input").fill(text)
        self.page.wait_for_timeout(150)
        self.page.keyboard.press("Enter")
        self.page.wait_for_timeout(300)
        self.settle()

    def metric(self, label: str) -> Locator:
        metrics = self.page.get_by_test_id("stMetric")
        return metrics.filter(has=self.page.get_by_text(label, exact=True)).get_by_test_id(
            "stMetricValue"
        )

    def slider_thumb(self, label: str) -> tuple[float, float]:
        box = self.page.get_by_role("slider", name=label).locator("../..").bounding_box()
        assert box is not None
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    @property
    def board(self) -> Locator:
        return self.page.locator(".mqbap-board[data-draws]").first

    def _ask_board(self, script: str, argument: Any = None) -> Any:
        return self.board.evaluate(
            f"(root, it) => {{ const board = root.parentElement.mqbapBoard; {script} }}", argument
        )

    def ship(self, ship_id: str) -> dict[str, Any]:
        """Where the board has drawn a ship."""
        found: dict[str, Any] = self._ask_board(
            "return board.latest.ships.find((ship) => ship.id === it)", ship_id
        )
        return found

    def time_range(self) -> list[str]:
        return list(self._ask_board("return board.xAxis.range"))

    def pixel(self, quay: str, metre: float, moment: datetime) -> tuple[float, float]:
        x, y = self._ask_board(
            """const box = board.plot.getBoundingClientRect(), x = board.xAxis;
            const y = board.level(board.data.quays.findIndex(({ name }) => name === it[0]), it[1]);
            return [box.left + x._offset + x.d2p(it[2]), box.top + y]""",
            [quay, metre, moment.isoformat(" ")],
        )
        return x, y

    def middle_of(self, ship_id: str) -> tuple[float, float]:
        ship = self.ship(ship_id)
        return self._middle(
            ship, ship["quay"], ship["position"], datetime.fromisoformat(ship["start"])
        )

    def _middle(
        self, ship: dict[str, Any], quay: str, position_m: int, start: datetime
    ) -> tuple[float, float]:
        stay = datetime.fromisoformat(ship["end"]) - datetime.fromisoformat(ship["start"])
        return self.pixel(quay, position_m + ship["length"] / 2, start + stay / 2)

    def hold(self, ship_id: str, quay: str, position_m: int, start: datetime) -> None:
        """Pick a ship up with the mouse and carry her there, without letting go."""
        self.board.evaluate("root => root.scrollIntoView({ block: 'nearest' })")
        self.page.mouse.move(*self.middle_of(ship_id))
        self.page.mouse.down()
        self.page.mouse.move(*self._middle(self.ship(ship_id), quay, position_m, start), steps=6)

    def drop(self) -> None:
        draws = self.board.get_attribute("data-draws") or ""
        self.page.mouse.up()
        expect(self.board).not_to_have_attribute("data-draws", draws)
        self.settle_board()

    def settle_board(self) -> None:
        """Wait until Python has answered all that was done on the board."""
        self.page.wait_for_selector(".mqbap-board[data-waiting='0']")
        self.settle()
