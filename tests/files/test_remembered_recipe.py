from mqbap import Quay
from mqbap.files.intake.guessing.columns import choose_columns
from mqbap.files.intake.recipe import Recipe
from mqbap.files.intake.tables.finding import find_table
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.reading import open_content

LIST = b"""Ship,ETA,Movement
Ann,2026-03-02 08:00,Arrival
Bea,2026-03-02 09:00,Departure
Cat,2026-03-02 10:00,Arrival
"""


def test_a_column_that_a_source_always_had_does_not_begin_to_pair_its_rows():
    table = find_table(open_content(LIST, "list.csv"), "list.csv", Recipe())
    quays = QuayNames([Quay(name="A", length_m=300)])
    remembered = Recipe(columns={"name": "Ship", "eta": "ETA"}, headers=table.headers)
    assert "movement" in choose_columns(table, Recipe(), quays).headers
    assert "movement" not in choose_columns(table, remembered, quays).headers
