from io import BytesIO

from pdfplumber import open as open_pdf

from mqbap import Quay, Scenario, check, solve
from mqbap.files.edition.building import edition_of
from mqbap.files.edition.details import details_to_choose
from mqbap.files.edition.formats import write_edition
from mqbap.files.edition.from_above import from_above, wall_of
from mqbap.files.edition.page import to_page
from mqbap.files.edition.record import EditionFilter
from tests.builders import at, ship

DETAILS = {"Remarks": "fresh water", "Port dues": "1200", "Deposit": "€ 900", "Agent": "North"}


def edition(*ships, details=(), **parts):
    scenario = Scenario(quays=[Quay(name="A", length_m=600)], ships=ships, **parts)
    plan = solve(scenario, "fcfs")
    return edition_of(scenario, plan, check(scenario, plan), details=details)


def lying(name, position_m, hour=0, **fields):
    return ship(name, pin=("A", position_m, hour), **fields)


def test_no_detail_goes_out_unless_it_is_chosen_and_money_never():
    call = lying("a", 0, cargo="Wheat", tonnes=9000, details=DETAILS)
    scenario = Scenario(quays=[Quay(name="A", length_m=600)], ships=[call])
    offered = details_to_choose(scenario)
    assert {"Cargo", "Tonnes", "Remarks"} <= set(offered) and "Port dues" not in offered
    for suffix in (".html", ".json", ".csv"):
        plain = write_edition(edition(call), suffix).decode()
        assert "Wheat" not in plain and "fresh water" not in plain
        full = write_edition(edition(call, details=[*offered, "Port dues"]), suffix).decode()
        assert all(text in full for text in ("Wheat", "9,000", "fresh water"))
        assert "Port dues" not in full and "€" not in full


def test_a_day_that_runs_onto_a_new_page_repeats_its_date():
    ships = [ship(f"S{n}", hours=0.1, length=50) for n in range(40)]
    with open_pdf(BytesIO(write_edition(edition(*ships), ".pdf"))) as pdf:
        pages = [text for page in pdf.pages if "Movement" in (text := page.extract_text())]
    assert len(pages) > 1
    assert all(f"{at(0):%a} {at(0).day} {at(0):%b %Y}" in text for text in pages)


def test_from_above_shows_the_hulls_gaps_and_closures_of_one_moment():
    closure = {"quay": "A", "from_m": 500, "to_m": 600, "start": at(4), "end": at(8)}
    ships = lying("a", 0), lying("b", 300, 1), lying("c", 140, 3)
    issued = edition(*ships, closures=[closure])

    def texts(hour):
        wall = wall_of(issued, issued.quays[0], at(hour))
        return [[part.text for part in parts] for parts in (wall.hulls, wall.gaps, wall.closures)]

    assert texts(2) == [["a", "b"], ["200 m"], []]
    assert texts(5) == [["a", "b", "c"], ["40 m", "60 m"], ["Closed"]]
    assert texts(20) == [[], [], []]
    assert b">40 m<" in to_page(issued, at(5))


def test_a_reader_of_some_ships_sees_no_gap_where_others_lie():
    own = {"details": {"Agent": "North"}}
    issued = edition(lying("a", 0, **own), lying("b", 300, 1, **own), lying("c", 140, 3))
    cut = issued.cut(EditionFilter(agent="North"))
    assert not wall_of(cut, cut.quays[0], at(5)).gaps


def test_a_name_stays_text_in_the_drawing():
    assert "<img" not in from_above(edition(lying('"><img src=x>', 0)))


def test_a_ship_that_is_late_to_sail_is_in_view_until_the_next_takes_her_place():
    there = ship("a", actual={"quay": "A", "position_m": 0, "start": at(0), "end": at(5)})
    late = edition(there, lying("b", 0, 7)).replace(issued=at(5))

    def hulls(shown, hour):
        return [hull.text for hull in wall_of(shown, shown.quays[0], at(hour)).hulls]

    assert [hulls(late, hour) for hour in (5, 6, 7)] == [["a"], ["a"], ["b"]]
    assert hulls(late.replace(issued=at(1)), 6) == hulls(late.replace(issued=at(99)), 6) == []


def test_an_edition_opens_at_the_first_berthing_that_is_not_confirmed():
    there = ship("a", actual={"quay": "A", "position_m": 0, "start": at(0), "end": at(300)})
    issued = edition(there, lying("b", 300, 200)).replace(issued=at(250))
    assert issued.first_day_of_interest == at(200).date()
    assert issued.replace(issued=at(100)).first_day_of_interest == at(100).date()


def test_the_live_page_folds_a_long_list_of_changes_and_a_saved_page_does_not():
    changed = edition(lying("a", 0)).replace(
        changes=[], margin_changes=[f"<change {n}>" for n in range(9)]
    )
    first, folded = to_page(changed, at(1), "/live/x").decode().split("<details>")
    assert "&lt;change 3&gt;" in first and "&lt;change 4&gt;" in folded
    assert "5 more changes" in folded and b"<details>" not in to_page(changed)


def test_a_quay_from_above_takes_only_the_width_that_it_needs():
    drawing = from_above(edition(lying("a", 0)))
    assert 'viewBox="0 0 644.0 ' in drawing and "width: 71.55%" in drawing
