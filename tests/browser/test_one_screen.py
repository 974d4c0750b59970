from datetime import timedelta

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from mqbap import Actual, Ship, solve
from mqbap.model.real_time import port_now
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage import revisions
from tests.builders import port

MOST_CLICKS = 5
COUNT_CLICKS = """() => {
  window.clicks = 0;
  document.addEventListener("pointerdown", () => window.clicks++, true);
}"""


@pytest.fixture
def hour():
    return port_now("UTC").replace(minute=0)


@pytest.fixture
def app(open_app, hour):
    """A laptop on a running schedule, which has been issued once and has two calls to confirm."""
    etas = {"Early": -20, "Here": -3, "Later": 9, "Last": 20}
    ships = [
        Ship(id=name, name=name, length_m=200, eta=hour + timedelta(hours=h), handling_min=600)
        for name, h in etas.items()
    ]
    inputs = port(*ships).replace(port_name="Northport", time_zone="UTC")
    document = PlanDocument(inputs=inputs, role="schedule")
    app = open_app(document.with_plan(solve(document.scenario)), "issue")
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.press("Issue the plan")
    app.go_to("Plan")
    app.page.evaluate(COUNT_CLICKS)
    return app


def issued(store):
    latest = revisions.latest_of(store, store.schedule().plan_id)
    return revisions.edition_of_revision(store, *latest[:2])


def test_a_morning_with_a_new_list_takes_five_clicks_beside_the_board(app, store, hour, tmp_path):
    slipped = hour + timedelta(hours=12)
    rows = [f"Later,200,{slipped},10", f"Last,200,{hour + timedelta(hours=20)},10"]
    (path := tmp_path / "today.csv").write_text("\n".join(["Ship,LOA,ETA,Hours", *rows]))
    with app.page.expect_file_chooser() as chooser:
        app.button("Upload").click()
    chooser.value.set_files(path)
    app.press("Update the schedule")
    expect(app.page.get_by_text("To do (2)")).to_be_visible()
    for shown in (app.board, app.button("All as planned"), app.button("Accept")):
        expect(shown).to_be_in_viewport(ratio=0.95)
    app.page.locator(".mqbap-lines li").filter(has_text="Last").hover()
    expect(app.page.locator(".mqbap-lit div")).to_have_attribute("data-ship", "Last")
    for name in ("All as planned", "Accept", "Issue revision 2"):
        app.press(name)
    assert app.page.evaluate("window.clicks") <= MOST_CLICKS
    assert {call.ship: call.start for call in issued(store).calls}["Later"] == slipped
    expect(app.page.get_by_text("Nothing to do")).to_be_visible()
    with app.page.expect_download() as tomorrow:
        app.page.get_by_role("link", name="Tomorrow").click()
    assert tomorrow.value.path().read_bytes().startswith(b"%PDF")


def test_a_slipped_eta_takes_five_clicks(app, store, hour):
    slipped = hour + timedelta(hours=13)
    app.page.mouse.click(*app.middle_of("Later"))
    field = app.page.get_by_test_id("stDateTimeInput").filter(has_text="ETA")
    field.get_by_role("spinbutton").first.click()
    app.page.keyboard.type(f"{slipped:%Y%m%d%H%M}")
    app.page.keyboard.press("Escape")
    for name in ("Save changes", "Accept", "Issue revision 2"):
        app.press(name)
    assert app.page.evaluate("window.clicks") <= MOST_CLICKS
    assert {call.ship: call.eta for call in issued(store).calls}["Later"] == slipped


def test_the_panel_takes_a_draft_and_notes_and_swaps_two_ships(app, saved):
    app.choose("Find a ship", "Last")
    for label, text in {"Draft (m)": "8.5", "Private note": "ring at noon"}.items():
        app.page.get_by_label(label).fill(text)
    app.press("Save changes")
    expect(app.page.get_by_text("No ship moves")).to_be_visible()
    last = saved().inputs.ship_by_id["Last"]
    assert (last.draft_m, last.private_note, last.handling_min) == (8.5, "ring at noon", 600)
    app.press("Swap…")
    expect(app.button("Swap them")).to_be_in_viewport(ratio=0.95)
    app.press("Swap them")
    expect(app.button("Swap them")).to_be_hidden()
    app.press("Accept")
    starts = {berthing.ship: berthing.start for berthing in saved().plan.berthings}
    assert starts["Last"] < starts["Later"]


def test_sliders_are_one_click_away_and_a_hull_can_be_clicked(app):
    sliders = app.page.get_by_role("slider", name="Safety distance")
    expect(sliders).to_have_count(0)
    app.press("Margins and costs")
    expect(sliders).to_be_visible()
    app.page.get_by_text("From above").click()
    hulls = app.page.locator(".mqbap-above [data-ship]").filter(visible=True)
    expect(hulls).to_have_attribute("data-ship", "Here")
    hulls.click()
    expect(app.button("Berthed")).to_be_visible()
    app.page.get_by_role("slider", name="Moment").press("Home")
    expect(hulls).to_have_attribute("data-ship", "Early")
    app.go_to("Port")
    expect(sliders).to_have_count(0)


def test_a_timed_run_from_the_page_before_does_not_clear_the_page(open_app, store):
    ticks, servers = [], []

    def relay(page):
        def connect(socket):
            servers.append(server := socket.connect_to_server())
            socket.on_message(lambda message: (note(message), server.send(message)))

        page.route_web_socket("**/_stcore/stream", connect)

    def note(message):
        if BackMsg.FromString(message).rerun_script.is_auto_rerun:
            ticks.append(message)

    app = open_app(prepare=relay)
    while not ticks:
        app.page.wait_for_timeout(100)
    app.press("Issue")
    servers[-1].send(ticks[0])
    app.page.wait_for_timeout(500)
    expect(app.button("Issue the plan")).to_be_visible()
    # That run also brings the sliders of the page before, which nobody has moved.
    app.go_to("Plan")
    assert store.plans() == []


def test_a_ship_that_is_still_here_does_not_sail_at_her_old_time(open_app, saved, hour):
    began = hour - timedelta(hours=20)
    early = Ship(id="Early", length_m=200, eta=began, handling_min=600)
    inputs = port(early.replace(actual=Actual(quay="A", position_m=0, start=began)))
    inputs = inputs.replace(time_zone="UTC")
    seen = {"Early": port_now("UTC")}
    document = PlanDocument(inputs=inputs, role="schedule", still_alongside=seen)
    app = open_app(document.with_plan(solve(document.scenario)))
    app.press("Early…")
    app.press("Sailed")
    actual = saved().inputs.ship_by_id["Early"].actual
    assert actual.sailed
    assert actual.end >= hour
