import json
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mqbap.workspace.document import PlanDocument
from tests.builders import at, port, ship, work_of


def small_week():
    ships = (
        ship("a", name="Mistral", hours=12, alternative_quays=["B"]),
        ship("b", name="Nordkap", eta=1, hours=12, alternative_quays=["B"]),
        ship("c", name="Aurora", eta=13, hours=12, length=250, etd=30),
    )
    scenario = port(*ships, quays={"A": 400, "B": 300}, safety_distance_m=15)
    return work_of(scenario, a=(0, 0), b=(250, 1), c=(0, 13.5))


@pytest.mark.parametrize("zone", ["UTC", "Pacific/Kiritimati"])
def test_dragging_along_and_across_quays(open_app, saved, zone):
    app = open_app(small_week(), timezone_id=zone)
    app.hold("b", "A", 118, at(1))
    expect(app.page.locator(".mqbap-outline")).to_have_text(
        "Mon 2 Mar 01:00, 115 to 215 m ✓ She may go here"
    )
    app.drop()
    assert saved().scenario.ship_by_id["b"].pin.position_m == 115
    app.hold("a", "B", 200, at(6))
    app.drop()
    moved = saved().current_plan.by_ship["a"]
    assert (moved.quay, moved.position_m) == ("B", 200)
    assert abs(moved.start - at(6)) <= timedelta(minutes=5)
    expect(app.metric("Total cost")).to_have_text(f"€{saved().report.total_cost:.0f}")


def test_the_background_pans_and_a_drop_keeps_the_zoom(open_app):
    app = open_app(small_week())
    opening = app.time_range()
    x, y = app.pixel("B", 150, at(10))
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    app.page.mouse.move(x + 80, y, steps=5)
    app.page.mouse.up()
    app.page.locator('.modebar-btn[data-title="Zoom out"]').click()
    zoomed = app.time_range()
    assert zoomed != opening
    app.hold("b", "B", 0, at(1))
    app.drop()
    assert app.ship("b")["quay"] == "B"
    assert app.time_range() == zoomed


def test_a_conflict_is_marked_exported_as_unsafe_repaired_and_undone(open_app, saved):
    app = open_app(small_week())
    app.hold("b", "A", 60, at(1))
    expect(app.page.locator(".mqbap-outline")).to_contain_text("Too close to Mistral")
    app.drop()
    expect(app.page.get_by_text("Overlap: Nordkap overlaps Mistral by")).to_be_visible()
    dropped = saved().plan.by_ship["b"]
    assert json.loads(app.download("Plan as JSON", menu="Download").read_text())[
        "warning"
    ].startswith("NOT SAFE")
    app.press("Repair")
    expect(app.page.get_by_text("This plan breaks a rule")).to_have_count(0)
    assert saved().report.is_valid
    assert saved().plan.by_ship["b"] == dropped
    app.press("Re-plan")  # While the notice of the repair is still showing.
    expect(app.page.get_by_role("dialog")).to_be_visible()
    app.page.keyboard.press("Escape")
    app.settle()
    app.press("Undo")
    expect(app.page.get_by_text("This plan breaks a rule")).to_be_visible()
    app.press("Undo")
    assert saved() == small_week()
    app.press("Redo")
    assert saved().plan.by_ship["b"] == dropped


def test_inspect_move_by_typing_pin_and_optimise_the_rest(open_app, saved):
    app = open_app(small_week())
    app.page.mouse.click(*app.middle_of("c"))
    expect(
        app.page.get_by_text("Her place is taken by Nordkap until Mon 2 Mar 13:00")
        .or_(app.page.get_by_text("no room for her at A"))
        .first
    ).to_be_visible()
    app.press("Pin")
    app.choose("Find a ship", "Nordkap")
    app.page.get_by_label("From (m)").fill("108")
    app.press("Move and pin")
    expect(
        app.page.get_by_text("Safety distance: Nordkap is 8 m from Mistral; 15 m needed.")
    ).to_be_visible()
    app.press("Optimise the rest")
    plan = saved().current_plan
    assert (plan.status, plan.by_ship["b"].position_m, plan.by_ship["c"].start) == (
        "optimal",
        108,
        at(13.5),
    )
    app.press("Unpin")
    assert saved().scenario.ship_by_id["b"].pin is None


def test_a_late_eta_is_proposed_then_discarded_or_accepted(open_app, saved):
    app = open_app(small_week(), timezone_id="America/Adak")
    for verdict in ("Discard", "Accept"):
        app.press("Re-plan")
        app.choose("Ship", "Nordkap")
        app.type_time("New ETA", at(5))
        app.page.get_by_text("The week is under way").click()
        app.settle()
        app.type_time("Now", at(2))
        app.press("Show the changes")
        expect(app.page.get_by_text("Proposed re-plan: 1 ship changes")).to_be_visible()
        expect(app.board.get_by_text("Was here")).to_be_visible()
        assert saved() == small_week()
        app.press(verdict)
    document = saved()
    assert (document.now, document.current_plan.by_ship["b"].start) == (at(2), at(5))
    assert (document.held["a"].start, document.inputs.ship_by_id["a"].fixed_place) == (at(0), None)


def test_a_slider_replans_live_or_marks_the_plan_out_of_date(open_app, saved):
    app = open_app(small_week())
    app.nudge("Safety time ST (min)", "End")
    expect(app.page.get_by_test_id("stMetricDelta").first).to_contain_text("+€")
    assert saved().current_plan.total_cost > small_week().plan.total_cost
    app.press("Undo")
    expect(app.page.get_by_role("slider", name="Safety time ST (min)")).to_have_value("30")
    assert saved() == small_week()
    app.page.get_by_text("Re-plan as I move a slider").click()
    app.nudge("Safety time ST (min)", "End")
    expect(app.page.get_by_text("This plan is out of date")).to_be_visible()
    app.page.locator("h3").first.click()
    for keys, count in (("Control+z", 0), ("Control+Shift+z", 1)):
        app.page.keyboard.press(keys)
        expect(app.page.get_by_text("This plan is out of date")).to_have_count(count)
        app.settle_board()
    app.press("Update, moving few ships")
    app.press("Accept")
    assert saved().current_plan


def test_filters_and_names_that_look_like_markup(open_app):
    document = small_week()
    odd = document.inputs.with_ships(
        [document.inputs.ships[0].replace(name="<b>x</b> *y* :smile: $a$")]
    )
    app = open_app(PlanDocument(inputs=odd).with_plan(document.plan), color_scheme="dark")
    expect(app.board).to_contain_text("<b>x</b>")
    app.choose("Find a ship", "<b>x")
    expect(app.page.locator(".st-key-inspector strong").first).to_have_text(
        re.compile(r"<b>x</b> \*y\* :\u2060?smile: \$a\$ \(a\)")
    )
    app.choose("Day", "Mon 2 Mar")
    assert app.time_range()[1].startswith("2026-03-04")
    app.choose("Colour by", "Colour by type")
    expect(app.board.get_by_text("No type")).to_be_visible()
    app.choose("Quays", "B")
    expect(app.board.locator(".mqbap-names text")).to_have_count(0)
    expect(app.board.get_by_text("B 300 m")).to_be_visible()


def test_a_dragged_plan_survives_a_killed_server(open_app, server):
    app = open_app(small_week())
    app.hold("b", "B", 0, at(1))
    app.drop()
    address = app.page.url.removeprefix(f"{server.url}/")
    app.page.close()
    server.kill()
    server.start()
    restored = open_app(address=address)
    assert (restored.ship("b")["quay"], restored.ship("b")["start"]) == ("B", "2026-03-02T01:00")


def test_quick_drops_keys_and_a_dragged_end_all_count_in_order(open_app, saved):
    app = open_app(small_week())
    nordkap, aurora = app.middle_of("b"), app.middle_of("c")
    for (x, y), to_y in ((nordkap, app.pixel("B", 50, at(0))[1]), (aurora, aurora[1] - 40)):
        app.page.mouse.move(x, y)
        app.page.mouse.down()
        app.page.mouse.move(x, to_y, steps=2)
        app.page.mouse.up()
    app.settle_board()
    assert [bool(s.pin) for s in saved().inputs.ships] == [False, True, True]
    app.page.keyboard.press("Control+z")
    app.page.keyboard.press("Control+z")
    app.page.keyboard.press("Control+Shift+z")
    app.settle_board()
    assert [bool(s.pin) for s in saved().inputs.ships] == [False, True, False]
    app.page.mouse.click(*app.middle_of("c"))
    app.settle_board()
    for key in ("ArrowRight", "ArrowRight", "ArrowUp"):
        app.page.keyboard.press(key)
    app.settle_board()
    assert saved().plan.by_ship["c"].place == ("A", 5, at(13.5) + timedelta(minutes=10))
    x, y = app.pixel("A", 50, at(12))
    app.page.mouse.move(x - 3, y)
    app.page.mouse.down()
    app.page.mouse.move(app.pixel("A", 50, at(9))[0] - 3, y, steps=3)
    app.drop()
    assert abs(saved().inputs.ship_by_id["a"].handling_min - 540) <= 5


def test_the_board_stays_under_a_held_ship_when_a_warning_comes_above_it(open_app):
    app = open_app(small_week(), viewport={"width": 1366, "height": 700})
    aurora, top = app.middle_of("c"), app.board.bounding_box()["y"]
    app.hold("b", "A", 60, at(1))
    app.page.mouse.up()
    app.page.mouse.move(*aurora)
    app.page.mouse.down()
    expect(app.page.get_by_text("This plan breaks a rule")).to_be_attached()
    app.settle_board()
    assert app.board.bounding_box()["y"] == pytest.approx(top, abs=2)


def test_idle_quays_fold_away_and_the_board_fills_the_screen(open_app):
    scenario = port(ship("a"), quays=dict.fromkeys("ABCDEFG", 300))
    app = open_app(work_of(scenario, a=(0, 0)))
    expect(app.page.get_by_text("Folded away: B, C, D, E, F, G.")).to_be_visible()
    app.board.get_by_text("Full screen").click()
    expect(app.board.get_by_text("Leave full screen")).to_be_visible()
    assert app.board.bounding_box()["x"] == 0


def test_the_sample_fits_a_small_laptop_and_takes_fingers(open_app, saved):
    app = open_app(viewport={"width": 1366, "height": 768}, has_touch=True)
    box = app.board.bounding_box()
    assert box["y"] + box["height"] <= 768
    app.board.get_by_text("3 days").click()
    assert app.time_range() == ["2026-03-01T00:00", "2026-03-04T00:00"]
    screen = app.page.context.new_cdp_session(app.page)

    def touch(*frames):
        for kind, points in zip(
            ("touchStart", "touchMove", "touchEnd"), (*frames, []), strict=True
        ):
            fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(points)]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    x, y = app.middle_of("C100")
    touch([(x, y)], [(x + 40, y)])
    app.settle_board()
    assert saved().plan.by_ship["C100"].start > at(-8)
    x, y = app.pixel("East Quay", 200, at(-12))
    touch([(x, y), (x + 50, y)], [(x, y), (x + 150, y)])
    first, last = map(datetime.fromisoformat, app.time_range())
    assert last - first < timedelta(days=1.5)


def test_the_steadiness_slider_replans_and_keeps_its_value(open_app, store):
    app = open_app(small_week())
    for value in ("1", "2"):
        app.nudge("Steadiness (% more cost)", "ArrowRight")
        expect(app.page.get_by_role("slider", name="Steadiness")).to_have_value(value, timeout=4000)
    assert store.plans()[0].change == "Planned: Automatic"


def test_a_failed_search_shows_on_the_board(open_app):
    document = small_week()
    failed = document.plan.replace(stopped_by="failure", failure="MemoryError: no room")
    app = open_app(document.with_plan(failed))
    expect(app.page.get_by_text("The search failed (MemoryError: no room).")).to_be_visible()


def test_a_name_is_cut_to_its_ship_until_there_is_room_and_is_in_the_picture(open_app):
    short = ship("a", hours=3, length=200).replace(name="R&D <Explorer> of the Seas")
    app = open_app(work_of(port(short, ship("b", eta=200)), a=(0, 0), b=(0, 200)))
    names = app.board.locator(".mqbap-names text")
    expect(names.first).not_to_contain_text("Seas")
    app.board.get_by_role("button", name="Day", exact=True).click()
    expect(names.filter(has_text="<Explorer> of the Seas")).to_have_count(1)
    in_picture = app.board.evaluate("root => root.parentElement.mqbapBoard.labels.putBack()")
    assert "Names" in [trace.get("name") for trace in in_picture["data"]]
    with app.page.expect_download() as started:
        app.board.get_by_label("Save as a picture").click()
    assert Path(started.value.path()).read_bytes().startswith(b"\x89PNG")


def test_a_call_number_that_is_cut_short_keeps_its_end(open_app):
    numbered = ship("a", hours=8, length=200).replace(name="CALL20260007227")
    app = open_app(work_of(port(numbered, ship("b", eta=200)), a=(0, 0), b=(0, 200)))
    name = app.board.locator(".mqbap-names text").filter(has_text="7227")
    expect(name).not_to_contain_text("CALL")
