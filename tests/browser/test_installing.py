"""The package as users get it. Its dependencies come from the test environment."""

import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import Dashboard, Server
from mqbap.ui.shared.site_map import PAGES
from tests.builders import ROOT


def visit_every_page(browser, server):
    app, requests = Dashboard(browser, server), []
    app.page.on("request", lambda request: requests.append(request.url.removeprefix("blob:")))
    try:
        # The last page first: a deep link to a cold server must work too.
        app.open(list(PAGES)[-1])
        for name, (title, _) in reversed(PAGES.items()):
            # Looking back is not in the menu until something has happened.
            app.open(name) if name == "looking_back" else app.go_to(title)
            expect(app.page.locator("h3").first).to_have_text(
                "Sample week (generated)" if title == "Plan" else title
            )
        expect(app.board).to_be_visible()
        with socket.socket() as probe:
            assert probe.connect_ex(("127.0.0.2", server.port)) != 0, "it listens on every address"
    finally:
        app.page.close()
        server.kill()
    assert all(url.startswith((server.url, "data:")) for url in requests)
    assert "Traceback" not in server.log.read_text()


def test_streamlit_run_works_in_a_clone(browser, tmp_path):
    command = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.port")
    visit_every_page(browser, Server(tmp_path, command, cwd=ROOT))


def test_the_wheel_solves_and_serves_from_outside_the_checkout(browser, tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("runs the POSIX launcher script")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, wheel = tmp_path / "site", next(tmp_path.glob("*.whl"))
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--target",
        site,
        wheel,
    ]
    subprocess.run(install, check=True, capture_output=True)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.chdir(tmp_path)
    where = subprocess.check_output(
        [sys.executable, "-c", "from mqbap.files.bundled import ROOT; print(ROOT)"], text=True
    )
    assert where.startswith(str(site))
    shutil.copy(ROOT / "data/limassol-ten-ships.csv", "ten.csv")
    # A cache folder that cannot be made must not stop it.
    (tmp_path / "not a folder").touch()
    monkeypatch.setenv("MQBAP_CACHE_DIR", str(tmp_path / "not a folder"))
    solved = subprocess.check_output(
        [site / "bin/mqbap", "solve", "ten.csv", "--out", "ten.pdf"], text=True
    )
    assert solved.endswith("total_cost 3113.00\n")
    assert Path("ten.pdf").read_bytes().startswith(b"%PDF")
    visit_every_page(browser, Server(tmp_path / "data", (str(site / "bin/mqbap"), "app", "--port")))
