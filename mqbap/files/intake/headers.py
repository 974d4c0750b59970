"""Which column holds which field."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mqbap.files.intake.words import UNITS, VOCABULARY, words
from mqbap.files.records import SHIP_HEADERS

FIELD_NAMES = {
    field: re.sub(r" \(.*\)", "", header)
    for field, header in SHIP_HEADERS.items()
    if field in VOCABULARY["headers"]
} | {
    "eta_time": "ETA time, if apart",
    "etd_time": "ETD time, if apart",
}
_SYNONYMS = {
    "".join(words(synonym)): (field, rank)
    for field, synonyms in VOCABULARY["headers"].items()
    for rank, synonym in enumerate(synonyms)
}
_FILLER = {"in", "lt", "local", "utc", "gmt", "hh", "mm", "hhmm", "dd", "yy", "yyyy", "eur"}
_DATE_WORDS, _TIME_WORDS = {"date", "day"}, {"time", "hour"}


class Match(NamedTuple):
    field: str
    rank: int
    is_time_part: bool = False


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace("#", " no ").replace("№", " no "))
    return words(spaced)


@lru_cache(maxsize=4096)
def match(header: str) -> Match | None:
    bare = _words(re.sub(r"\(.*?\)|\[.*?\]", " ", header))
    plain = [word for word in bare if word not in UNITS and word not in _FILLER]
    for attempt in (_words(header), bare, plain):
        if found := _SYNONYMS.get("".join(attempt)):
            return Match(*found)
    parts = _DATE_WORDS | _TIME_WORDS | {"of", "and"}
    stem = "".join(word for word in plain if word not in parts)
    stem = stem if stem in _SYNONYMS else re.sub(r"(date|time)+$", "", stem)
    if (found := _SYNONYMS.get(stem)) and found[0] in ("eta", "etd"):
        joined = "".join(bare)
        return Match(
            *found, is_time_part="date" not in joined and bool(re.search("time|hour", joined))
        )
    return None


def unit_of(header: str, among: Sequence[str]) -> str | None:
    units = (UNITS.get(word) for word in reversed(_words(header)))
    return next((unit for unit in units if unit in among), None)


def rivals(headers: Sequence[str], field: str) -> list[str]:
    """The headers that could be this field, the best first."""
    ranked = [(m.rank, m.is_time_part, h) for h in headers if (m := match(h)) and m.field == field]
    return [header for *_, header in sorted(ranked, key=lambda entry: entry[:2])]


def guess_mapping(headers: Sequence[str], chosen: Mapping[str, str | None]) -> dict[str, str]:
    """Field to header. `chosen` overrules the guesses, and None in it leaves a field unread."""
    free = [header for header in headers if header not in chosen.values()]
    mapping = {field: header for field, header in chosen.items() if header}
    for field in SHIP_HEADERS:
        if field not in chosen and (candidates := rivals(free, field)):
            mapping[field] = candidates[0]
    for field in ("eta", "etd"):
        if f"{field}_time" not in chosen:
            mapping |= _date_and_time(headers, free, field, mapping, fixed=field in chosen)
    return mapping


def _date_and_time(
    headers: Sequence[str], free: list[str], field: str, mapping: dict[str, str], *, fixed: bool
) -> dict[str, str]:
    """The two columns of a moment whose date and time are apart."""
    main = mapping.get(field)
    dates = [header for header in free if _is_bare(header, _DATE_WORDS)]
    if main is None:
        if field != "eta" or fixed or not dates:
            return {}
        main = dates[0]
    own = match(main)
    for header in rivals(free, field):
        other = match(header)
        if own and other and header != main and other.rank == own.rank:
            if other.is_time_part:
                return {field: main, f"{field}_time": header}
            if "date" in _words(header) and "date" not in _words(main) and not fixed:
                return {field: header, f"{field}_time": main}
            if "date" in _words(main) and "date" not in _words(header):
                return {field: main, f"{field}_time": header}
    following = headers[headers.index(main) + 1 :]
    if following and following[0] in free and _is_bare(following[0], _TIME_WORDS):
        return {field: main, f"{field}_time": following[0]}
    return {field: main}


def bare_date_header(headers: Sequence[str]) -> str | None:
    return next((header for header in headers if _is_bare(header, _DATE_WORDS)), None)


def _is_bare(header: str, names: set[str]) -> bool:
    return "".join(_words(re.sub(r"\(.*?\)", "", header))) in names
