"""Takes the manual's pictures. Usage: python -m benchmarks.screenshot"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.browser import Dashboard, Server, launch
from mqbap.files.bundled import ROOT

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            dashboard = Dashboard(launch(playwright), server).open()
            dashboard.metric("Saving").filter(has_text="€").wait_for()
            dashboard.board.wait_for()
            dashboard.settle()
            dashboard.page.screenshot(path=ROOT / "docs" / "board.png")
            dashboard.press("See a sample with cranes and tides")
            dashboard.page.get_by_test_id("stMain").evaluate("page => page.scrollTo(0, 0)")
            dashboard.settle()
            dashboard.page.screenshot(path=ROOT / "docs" / "terminal.png")
        finally:
            server.kill()
