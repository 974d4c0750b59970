"""Against a real OpenID Connect provider, started on loopback."""

import json
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.browser import Dashboard, Server, free_port
from mqbap.files.edition.record import EditionFilter
from mqbap.ui.routes import edition_path, live_path
from mqbap.ui.shared.site_map import PAGES
from mqbap.workspace.actions import issuing
from mqbap.workspace.storage import revisions
from mqbap.workspace.storage.store import Store
from tests.builders import port, ship, work_of
from tests.workspace.sessions import session_with

PEOPLE = {
    "planner": ("ana@port.example", True),
    "viewer": ("bo@pilots.example", True),
    "stranger": ("eve@else.example", True),
    "unverified": ("ana@port.example", False),
}
LOGIN = """[auth]
redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
cookie_secret = "only-for-this-test-0123456789-0123456789"
client_id = "mqbap"
client_secret = "only-for-this-test"
server_metadata_url = "{provider}/.well-known/openid-configuration"
[access]
planners = ["ana@port.example"]
viewers = ["@pilots.example"]
"""


@pytest.fixture(scope="module")
def office(driver, tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    claims = [
        {"sub": who, "email": address, "email_verified": verified}
        for who, (address, verified) in PEOPLE.items()
    ]
    users = [f"--user-claims={json.dumps(each)}" for each in claims]
    provider = Server(
        folder / "provider", (sys.executable, "-m", "oidc_provider_mock", *users, "--port")
    )
    scenario = port(
        ship("Petrel", details={"Agent": "Kestrel"}),
        ship("Tern", eta=30, details={"Agent": "Osprey"}),
    )
    session = session_with(
        Store(folder / "plans.sqlite"), work_of(scenario, Petrel=(0, 0), Tern=(0, 30))
    )
    issuing.issue_plan(session, session.change_mark, port_name="Sada")
    # A free port is free only until another server starts, so it is chosen last.
    own_port = free_port()
    (folder / "login.toml").write_text(LOGIN.format(port=own_port, provider=provider.url))
    server = Server(
        folder,
        (sys.executable, "-m", "mqbap", "app", "--login", str(folder / "login.toml"), "--port"),
        port=own_port,
    )
    server.session = session
    yield server
    server.kill()
    provider.kill()


@pytest.fixture
def enter(browser, office):
    tabs = []

    def sign_in(who=None):
        tabs.append(app := Dashboard(browser, office))
        # The provider's own page asks for a stylesheet from the internet.
        app.page.route(lambda url: "//127.0.0.1" not in url, lambda route: route.abort())
        app.open()
        if who:
            app.button("Sign in").click()
            app.page.locator(f"button[value={who}]").click()
            expect(app.button("Sign out")).to_be_attached()
        return app

    yield sign_in
    for tab in tabs:
        tab.page.close()
    assert "Traceback" not in office.log.read_text()


def first_revision(office):
    return office.url + edition_path(
        revisions.revisions_of(office.session.store, office.session.plan_id)[-1], ".pdf"
    )


def test_a_planner_issues_shares_and_withdraws_under_her_own_name(enter, office):
    app, outsider = enter("planner"), enter()
    expect(app.metric("Total cost")).to_be_visible()
    app.button("Download").click()
    with app.page.expect_download() as started:
        app.button("Excel workbook").click()
    assert outsider.page.request.get(started.value.url).status == 403
    app.page.keyboard.press("Escape")
    app.go_to("Issue")
    app.page.get_by_label("Notice").fill("Fog expected")
    app.press("Issue the plan")
    expect(app.page.get_by_text("Issued by ana@")).to_be_visible()
    with app.page.expect_download() as started:
        app.page.get_by_role("link", name="PDF, A3").click()
    assert started.value.suggested_filename == "revision-2.pdf"
    app.page.get_by_role("tab", name="Live links").click()
    app.choose("Only this agent", "Kestrel")
    app.press("Make a link")
    address = app.page.get_by_test_id("stCode").inner_text().strip()
    outsider.page.goto(address)
    expect(outsider.page.get_by_text("Fog expected")).to_be_visible()
    for suffix in ("", "/plan.json", "/plan.ics"):
        text = outsider.page.request.get(address + suffix).text()
        assert ("Petrel" in text, "Tern" in text) == (True, False)
    app.press("Withdraw")
    for gone in (address, f"{address}/plan.json", address[:-1], f"{address}/saved"):
        answer = outsider.page.request.get(gone)
        assert (answer.status, "Petrel" in answer.text()) == (404, False)


@pytest.mark.parametrize("who", ["viewer", "stranger", "unverified", None])
def test_no_page_or_file_of_the_planners_opens_for_anyone_else(enter, office, who):
    app = enter(who)
    for name in PAGES if who != "unverified" else ["plan"]:
        app.open("" if name == "plan" else name)
        expect(app.page.locator("h3")).to_have_text("Berth plan")
        assert "€" not in app.page.inner_text("body")
        expect(app.page.get_by_role("link", name="PDF, A4")).to_have_count(int(who == "viewer"))
    ask = app.page.request
    assert ask.get(first_revision(office)).status == (200 if who == "viewer" else 403)
    assert ask.put(f"{office.url}/_stcore/upload_file/a/b").status == 403
    assert ask.get(f"{office.url}/mqbap-board/a/after/0").status == 403
    if who == "stranger":
        assert "refused: 'eve@else.example' is not among" in office.log.read_text()


def test_a_live_page_takes_up_a_new_revision_by_itself(browser, office):
    link = issuing.make_link(office.session, "Wall", EditionFilter())
    page = browser.new_page()
    page.clock.install()
    page.goto(office.url + live_path(link.secret))
    issuing.issue_plan(office.session, office.session.change_mark, notice="Gale warning")
    page.clock.fast_forward(31_000)
    expect(page.get_by_text("Gale warning")).to_be_visible()
    page.close()
