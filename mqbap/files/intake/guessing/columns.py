"""Finds which column holds which field: the best assignment for the whole table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from munkres import Munkres

from mqbap.files.intake.guessing.actual_times import plain_actuals
from mqbap.files.intake.guessing.by_content import guesses_from_content
from mqbap.files.intake.guessing.cargo_columns import import_and_export
from mqbap.files.intake.guessing.clock_columns import clock_columns
from mqbap.files.intake.guessing.column_scores import column_scores
from mqbap.files.intake.guessing.header_scores import (
    LIKELY,
    header_scores,
    likely_field,
    subject_of,
)
from mqbap.files.intake.guessing.profiles import Profile
from mqbap.files.intake.list_fields import DRAFT_FIELDS, FIELD_NAMES, TIME_FIELDS
from mqbap.files.intake.recipe import Recipe
from mqbap.files.intake.tables.selecting import require_headers, with_joined
from mqbap.files.intake.tables.table import Table
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.intake.values.statuses import Status
from mqbap.files.intake.values.text import fold, tidy
from mqbap.model.errors import InputError, did_you_mean

LEAST_SCORE = 0.25
# A wrong guess at one of these could make the plan wrong.
_WEIGHTY = {*TIME_FIELDS, *DRAFT_FIELDS, "length_m", "handling_min", "status"}
# The default that makes a guess at each of these fields needless.
_DEFAULT_FOR = {name: name for name in ("length_m", "draft_m", "handling_min")} | {
    "etd": "handling_min"
}
_TELLING = {Status.ALONGSIDE, Status.SAILED, Status.ANCHORED, Status.CANCELLED}


@dataclass
class Columns:
    """Holds the chosen columns. A field that is not read has no `headers`.

    The `unsure` fields are only guesses.
    """

    headers: dict[str, list[str]]
    unsure: list[str] = field(default_factory=list)
    rivals: dict[str, str] = field(default_factory=dict)
    outdone_by_default: dict[str, str] = field(default_factory=dict)


def choose_columns(table: Table, recipe: Recipe, quays: QuayNames) -> Columns:
    """Choose a column for each field. The recipe's own columns and details are never changed."""
    chosen = _chosen(table, recipe)
    profiles = {h: Profile(table.column(h)) for h in table.headers}
    mapping = {name: headers[0] for name, headers in chosen.items() if headers}
    clock_of = clock_columns({h: p for h, p in profiles.items() if h not in recipe.details})
    for name in TIME_FIELDS:
        if len(chosen.get(name, ())) != 1:
            continue
        # An actual time still shows that the ship has been, whatever it is read as.
        own = likely_field(mapping[name])
        if f"{name}_time" not in chosen:
            day = next((d for d, clock in clock_of.items() if clock == mapping[name]), None)
            mapping[name] = day or mapping[name]
        if own in ("ata", "atb", "atd") and own not in chosen and not recipe.headers:
            mapping[own] = mapping[name]
    named = {header for headers in chosen.values() for header in headers}
    taken = {*named, *mapping.values(), *clock_of.values(), *recipe.details}
    scores = {
        header: column_scores(header, clock_of.get(header), profile, quays)
        for header, profile in profiles.items()
        if header not in taken
    }
    for header in scores.keys() & set(recipe.headers):
        # Pairing rows changes what every row means, so one day's cells must not start it.
        scores[header].pop("movement", None)
    guessed = _assigned(scores, [name for name in FIELD_NAMES if name not in {*chosen, *mapping}])
    if {"etb", "ata", "atb"} & (mapping | guessed).keys() and _is_mere_date(guessed, scores):
        del guessed["eta"]
    mapping |= guessed
    columns = Columns({})
    columns.unsure = [n for n, h in guessed.items() if n in _WEIGHTY and _is_weak(n, h, clock_of)]

    def free() -> dict[str, Profile]:
        return {h: profiles[h] for h in scores if h not in mapping.values()}

    def take(found: Mapping[str, str], *, is_sure: bool) -> None:
        found = {name: header for name, header in found.items() if name not in chosen}
        mapping.update(found)
        columns.unsure += [name for name in found if name in _WEIGHTY and not is_sure]

    if "movement" in mapping:
        take(_from_and_to(table, mapping, free()), is_sure=True)
    take(plain_actuals(table, mapping, free()), is_sure=False)
    take(_telling_status(mapping, profiles, free()), is_sure=False)
    take(guesses_from_content(free(), {**dict.fromkeys(chosen), **mapping}, table), is_sure=False)
    for name, default in _DEFAULT_FOR.items():
        if (
            name in columns.unsure
            and default in recipe.defaults
            and _says_nothing(mapping[name], name)
        ):
            columns.outdone_by_default[name] = mapping.pop(name)
    for name in set(TIME_FIELDS) & mapping.keys():
        if f"{name}_time" not in chosen and mapping[name] in clock_of:
            mapping[f"{name}_time"] = clock_of[mapping[name]]
    columns.headers = chosen | {
        name: [header] for name, header in mapping.items() if len(chosen.get(name, ())) < 2
    }
    for name in guessed.keys() & mapping.keys():
        others = [header for header in free() if scores[header].get(name, 0) >= LIKELY]
        if name in DRAFT_FIELDS:
            columns.headers[name] += [header for header in others if scores[header][name] > 0.6]
        elif others:
            columns.rivals[name] = others[0]
    arriving = [h for h in columns.headers.get("draft_m", ()) if "arrival" in subject_of(h)]
    if arriving and "sailing_draft_m" in mapping and "draft_m" in guessed:
        # Beside these two, a plain draft is the most that the ship can draw.
        columns.headers["draft_m"] = arriving
    if "tonnes" not in columns.headers:
        found = import_and_export(free())
        columns.headers |= {name: own for name, own in found.items() if name not in columns.headers}
    if bollards := [header for header in free() if "bollard" in subject_of(header)]:
        columns.headers.setdefault("bollards", bollards)
    return columns


def _chosen(table: Table, recipe: Recipe) -> dict[str, list[str]]:
    """Return the recipe's columns under their exact headers, with a time apart from its date."""
    chosen: dict[str, list[str]] = {}
    for name, text in recipe.columns.items():
        if name not in FIELD_NAMES:
            raise InputError(f"A ship has no field {name}. {did_you_mean(name, FIELD_NAMES)}")
        chosen[name] = require_headers(table, text) if text else []
    for name in TIME_FIELDS:
        headers = chosen.get(name, [])
        for size in range(len(headers) - 1, 0, -1):
            joined, day = with_joined(table, headers[:size])
            dates, last = Profile(joined.column(day)), Profile(table.column(headers[size]))
            # Two numbers are a date too, but the third is then its year.
            is_whole = size != 2 or not Profile(table.column(headers[0])).is_numeric
            if is_whole and size < 4 and dates.dates > 0.5 and last.clocks > 0.5:
                chosen[name], chosen[f"{name}_time"] = headers[:size], headers[size:]
                break
    for name in recipe.values.keys() & {"movement", "status"} - chosen.keys():
        texts = {fold(text) for text in recipe.values[name]}
        having = [h for h in table.headers if texts <= {fold(tidy(c)) for c in table.column(h)}]
        if len(having) == 1:
            chosen[name] = having
    return chosen


def _from_and_to(
    table: Table, mapping: Mapping[str, str], free: Mapping[str, Profile]
) -> dict[str, str]:
    """Choose between the "from" and the "to" column in a list of movements."""

    def way(header: str) -> frozenset[str]:
        # "De" is only a filler inside a header, but alone it says from.
        return (
            frozenset({"start"})
            if fold(header) == "de"
            else subject_of(header) - {"berth", "place", "name"}
        )

    quay = mapping.get("preferred_quay")
    places = [h for h in table.headers if h == quay or (h in free and free[h].text)]
    wanted = {"from_quay": "start"}
    if quay is None or way(quay) == {"start"}:
        wanted["preferred_quay"] = "end"
    return {name: h for name, idea in wanted.items() for h in reversed(places) if way(h) == {idea}}


def _telling_status(
    mapping: Mapping[str, str], profiles: Mapping[str, Profile], free: Mapping[str, Profile]
) -> dict[str, str]:
    """Prefer a column that says who is alongside to one that only says who is confirmed."""
    if "status" not in mapping or profiles[mapping["status"]].status_kinds & _TELLING:
        return {}
    for header, profile in free.items():
        is_plain = not subject_of(header) - {"status"} and profile.is_full
        if is_plain and profile.statuses >= 0.6 and Status.EXPECTED in profile.status_kinds:
            return {"status": header} if profile.status_kinds & _TELLING else {}
    return {}


def _assigned(scores: Mapping[str, Mapping[str, float]], fields: list[str]) -> dict[str, str]:
    def worth(header: str, name: str) -> float:
        score = scores[header].get(name, 0)
        return score if score >= LEAST_SCORE else 0

    headers = [header for header in scores if any(worth(header, name) for name in fields)]
    fields = [name for name in fields if any(worth(header, name) for header in headers)]
    if not fields:
        return {}
    # Squared, so that one sure column is not given up for two doubtful ones. Ties go leftmost.
    costs = [
        [2 - worth(header, name) ** 2 * (1 - at * 1e-7) for at, header in enumerate(headers)]
        for name in fields
    ]
    pairs = [(fields[row], headers[column]) for row, column in Munkres().compute(costs)]
    return {name: header for name, header in pairs if worth(header, name)}


def _is_mere_date(guessed: Mapping[str, str], scores: Mapping[str, Mapping[str, float]]) -> bool:
    return (
        "eta" in guessed and scores[guessed["eta"]]["eta"] < 0.4 and not subject_of(guessed["eta"])
    )


def _says_nothing(header: str, name: str) -> bool:
    """Return whether the header gives no sign of any field. A unit counts only in brackets."""
    return name not in header_scores(header) or not (subject_of(header) or "(" in header)


def _is_weak(name: str, header: str, clock_of: Mapping[str, str]) -> bool:
    headers = filter(None, (header, clock_of.get(header)))
    return name != "eta" and max(header_scores(each).get(name, 0) for each in headers) < 0.49
