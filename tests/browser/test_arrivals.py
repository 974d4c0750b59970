from datetime import date

from playwright.sync_api import expect

from mqbap.files.bundled import limassol
from mqbap.files.reading import open_content
from mqbap.model.plan import METHOD_NAMES
from tests.builders import LIMASSOL_FILE, at, port, reference_verdict, shared, ship, work_of


def upload_text(app, tmp_path, text, name="week.csv"):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    app.upload(path)


def test_the_ports_real_file_is_planned_with_each_method_and_downloaded(open_app, saved):
    source = shared(LIMASSOL_FILE)
    app = open_app(address="arrivals")
    app.upload(source)
    expect(app.page.get_by_text("Row 69: CYLMS201807411 has an ETD")).to_be_visible()
    app.type_time("Last day to plan", date(2018, 3, 7))
    app.press("Plan these 28 calls")
    for method, name in METHOD_NAMES.items():
        app.choose("Method", name)
        app.press("Optimise")
        expect(app.metric("Total cost")).to_have_text("€5,494")
        expect(app.metric("Quality")).to_have_text("Optimal")
        workbook = open_content(
            app.download("Excel workbook", menu="Download").read_bytes(), "plan.xlsx"
        )
        assert (workbook.plan.method, workbook.scenario.quays) == (method, limassol().quays)
        assert reference_verdict(workbook.scenario, workbook.plan) == ([], 5494)
    assert len(saved().inputs.ships) == 68


def test_bad_rows_are_fixed_or_left_out_and_the_work_waits_untouched(
    open_app, saved, store, tmp_path
):
    app = open_app(address="arrivals")
    upload_text(app, tmp_path, "%PDF-1.7", "scan.pdf")
    expect(app.page.get_by_text("scan.pdf is not a table")).to_be_visible()
    rows = [
        "a,100,2/3/26 04:00,5,East",
        "b,100,TBA,5,East",
        "c,100,2/3/26 09:00,5,Wset Quay",
        "d,1940,2/3/26 09:00,5,East",
    ]
    upload_text(app, tmp_path, "\n".join(["Ship,LOA,ETA,Hours,Quay", *rows]))
    app.press("Day first")
    expect(app.page.get_by_text("3 rows cannot be read")).to_be_visible()
    app.press("Use these quays")
    app.edit_cell("fixes", row=0, column=4, text="2026-03-02 06:00")
    app.press("Read again with my corrections")
    assert not store.plans()
    app.press("Leave out the 1 row")
    app.press("Plan these 3 calls")
    assert [(s.id, s.eta, s.preferred_quay) for s in saved().scenario.ships] == [
        ("a", at(4), "East Quay"),
        ("b", at(6), "East Quay"),
        ("c", at(9), "West Quay"),
    ]


def test_another_language_port_and_no_lengths_are_filled_in_and_remembered(
    open_app, saved, tmp_path
):
    text = "Πλοίο;Άφιξη;Ώρες;Θέση\nΑίολος;2026-03-02 04:00;6;Μόλος\n"
    app = open_app(address="arrivals")
    upload_text(app, tmp_path, text)
    for label, header in (("ETA", "Άφιξη"), ("Handling", "Ώρες"), ("Preferred quay", "Θέση")):
        app.choose(label, header)
    app.press("Fill in by hand")
    app.page.get_by_label("Length if new (m)").fill("300")
    app.press("Use these quays")
    app.edit_cell("fixes", row=0, column=5, text="155")
    app.press("Read again with my corrections")
    app.press("Plan this call")
    assert [(quay.name, quay.length_m) for quay in saved().scenario.quays] == [("Μόλος", 300)]
    assert saved().scenario.ships[0].length_m == 155
    app.go_to("Arrivals")
    upload_text(app, tmp_path, text, "next week.csv")
    expect(app.page.get_by_role("combobox", name="ETA", exact=True)).to_have_value("Άφιξη")


def test_a_pasted_newer_list_updates_the_plan_by_call_id(open_app, saved):
    app = open_app(work_of(port(ship("a"), ship("b", eta=1)), a=(0, 0), b=(110, 1)), "arrivals")
    app.press("Paste cells")
    app.page.get_by_role("textbox", name="Copy the cells").fill(
        "Call\tLOA\tETA\tHours\na\t100\t2026-03-02 00:00\t10\nb\t100\t2026-03-02 03:00\t10"
    )
    app.press("Read")
    app.press("Update the present plan")
    app.press("Accept")
    assert [b.start for b in saved().current_plan.berthings] == [at(0), at(3)]


def test_grid_edits_tides_and_a_ship_alongside(open_app, saved):
    ships = ship("deep", draft_m=12, eta=30), ship("in", eta=1)
    app = open_app(work_of(port(*ships), deep=(0, 30), **{"in": (0, 1)}), "arrivals")
    app.edit_cell("grid-arrivals", row=0, column=1, text="Mistral")
    assert saved().scenario.ships[0].name == "Mistral"
    app.page.get_by_text("Berthing windows for many ships").click()
    app.page.get_by_role("textbox", name="High waters").fill("2026-03-03 12:00")
    app.press("Add these windows")
    app.page.get_by_text("A ship that is already alongside").click()
    app.choose("Ship", "in")
    app.type_time("Since", at(-2))
    app.press("Pin her there")
    app.go_to("Plan")
    expect(app.page.get_by_text("This plan is out of date")).to_be_visible()
    app.press("Optimise the rest")
    assert [b.start for b in saved().current_plan.berthings] == [at(34), at(-2)]


def test_a_workbook_restores_the_plan(open_app, saved, store):
    app = open_app()
    workbook = app.download("Excel workbook", menu="Download")
    cost = app.metric("Total cost").inner_text()
    app.go_to("Arrivals")
    app.upload(workbook)
    expect(app.metric("Total cost")).to_have_text(cost)
    assert store.plans()[0].change.startswith("Opened")
