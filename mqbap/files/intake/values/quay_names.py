"""Matches the quay names in a table with the port's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from mqbap.files.formats.sheet import Cell
from mqbap.files.intake.values.quantities import BadCellError
from mqbap.files.intake.values.text import TRADE_WORDS, VOCABULARY, fold, tidy, words
from mqbap.model.errors import closest, did_you_mean
from mqbap.model.port import Berth, Quay

# As an alias, it says that a listed place is not one of the quays.
NO_QUAY = ""
_KINDS = {"".join(phrase) for phrase in TRADE_WORDS["headers"]["berth"]}
_SIDE = re.compile(rf"(?: ?\(\D*\)|[ *?]+$|[ /-](?:{'|'.join(VOCABULARY['sides'])}|tbc))+$", re.I)
_ROADS = {"".join(phrase) for phrase in TRADE_WORDS["headers"]["roads"]}
_CODE = r"(?:[A-Za-z]{1,2}\d+|\d{3,4})"
_TWO_PLACES = re.compile(f"{_CODE} {_CODE}")
_NEXT_BERTH = re.compile(r" ?(?:[,;|+&→]|-?>| or | and | then | to ) ?", re.I)


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return "".join(w for w in words(name) if w not in ("quay", "no")).removesuffix("quay") or name


@lru_cache(maxsize=4096)
def _kind_and_number(name: str) -> tuple[str, str]:
    """Return ("berth", "5") for "Berth No. 05"."""
    parts = [part for word in words(name) for part in re.findall(r"\d+|\D+", word)]
    kinds = [part for part in parts if part in _KINDS]
    rest = [part.lstrip("0") or "0" for part in parts if part not in {*kinds, "no", "nr"}]
    return "".join(kinds), " ".join(rest) or name


def _spellings(name: str) -> list[str]:
    """Return the other ways to write a name. "Berth 5" matches "5", but not "Jetty 5"."""
    kind, number = _kind_and_number(name)
    return [_key(name), f"{kind}|{number}", f"|{number}" if kind else f"*|{number}"]


def first_berth(text: str) -> str:
    """Return A1 from "A1, A2", "A1/A2" or "A1(S)". "Container/ Ro-Ro" stays one name."""
    first = _NEXT_BERTH.split(text[:200])[0]
    pieces = re.split(r" ?/ ?| - ", first)
    if all(re.search(r"\d", piece) for piece in pieces):
        first = pieces[0]
    return _SIDE.sub("", first).strip() or text


def _without_roads(text: str) -> str:
    """Return A1 from "Bar A1", with which a pilots' list says from where to where."""
    parts = text.split()
    rest = [part for part in parts if fold(part) not in _ROADS]
    return (
        rest[0]
        if len(parts) == 2 and len(rest) == 1 and re.fullmatch(r"\D{0,2}\d\d+|\D{1,2}\d", rest[0])
        else text
    )


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, set[str]] = {}
    for key, quay in pairs:
        found.setdefault(key, set()).add(quay)
    return {key: quays.pop() for key, quays in found.items() if len(quays) == 1}


class QuayNames:
    """Finds quays by name, and remembers the names that it had to interpret or did not know."""

    def __init__(self, quays: Sequence[Quay], aliases: Mapping[str, str] | None = None) -> None:
        self._quays = {quay.name: quay for quay in quays}
        self._exact = {tidy(name): name for name in self._quays}
        self._exact |= {given: q for given, q in (aliases or {}).items() if q in self._quays}
        self._no_quays = {given for given, q in (aliases or {}).items() if q == NO_QUAY}
        self._loose = _unambiguous(
            (key, quay.name) for quay in quays for b in quay.berths for key in _spellings(b.name)
        ) | _unambiguous((key, name) for name in self._quays for key in _spellings(name))
        self._terminals: dict[str, dict[str, None]] = {}
        for quay in quays:
            if quay.terminal:
                self._note_terminal(quay.terminal, quay.name)
        self._unknown_by_key: dict[str, str] = {}
        self._advice: dict[str, str] = {}
        self._shared_names: set[str] = set()
        self.terminals_with_berths: set[str] = set()
        self.interpreted: dict[str, str] = {}
        self.unknown: dict[str, str | None] = {}
        self.unknown_terminals: dict[str, str] = {}
        self.has_matched = False
        self.only = quays[0].name if len(quays) == 1 else None

    def _place_in(self, text: str) -> str:
        """Return the place that a text is about. "F5 901" names two, from where and to where."""
        first = _without_roads(first_berth(text))
        places = first.split() if _TWO_PLACES.fullmatch(first) else [first]
        return next((place for place in places if place not in self._no_quays), places[0])

    def is_exact(self, text: str) -> bool:
        return text in self._exact

    def names_no_quay(self, text: str) -> bool:
        """Return whether the planner has said that this place is no quay, like an anchorage."""
        return self._place_in(text) in self._no_quays and not self.find_first(text)

    def find(self, text: str) -> str | None:
        kind, number = _kind_and_number(text)
        found = map(self._loose.get, (_key(text), f"{kind}|{number}", f"*|{number}"))
        return self._exact.get(text) or next(filter(None, found), None)

    def find_first(self, text: str, terminal: str = "") -> str | None:
        """Find the first quay named.

        The terminal's name is tried first, as each may have a berth 1.
        """
        first = first_berth(text)
        attempts: tuple[str, ...] = (
            f"{terminal} {first}" if terminal else text,
            text,
            first,
            first.split("/")[0],
        )
        if (rest := self._place_in(text)) != first:
            attempts += (rest,)
        return next(filter(None, map(self.find, attempts)), None)

    def berth_named(self, text: str, quay: str) -> Berth | None:
        number, berths = _kind_and_number(first_berth(text))[1], self._quays[quay].berths
        return next((b for b in berths if _kind_and_number(b.name)[1] == number), None)

    def learn_terminals(self, places: Iterable[tuple[str, str]]) -> None:
        """Learn which terminal each berth belongs to, from the rows that give both."""
        terminals: dict[str, set[str]] = {}
        for terminal, berth in places:
            terminals.setdefault(first_berth(berth), set()).add(terminal)
            if quay := self.find_first(berth, terminal):
                self._note_terminal(terminal, quay)
        self.terminals_with_berths = {each for among in terminals.values() for each in among}
        self._shared_names = {name for name, among in terminals.items() if len(among) > 1}

    def _note_terminal(self, terminal: str, quay: str) -> None:
        own = self._quays[quay].terminal
        if own is None or _terminal_key(own) == _terminal_key(terminal):
            self._terminals.setdefault(_terminal_key(terminal), {})[quay] = None

    def in_terminal(self, terminal: str) -> list[str]:
        if quays := self._terminals.get(_terminal_key(terminal)):
            return list(quays)
        return [name] if (name := self.find(terminal)) else []

    def one(self, cell: Cell) -> str:
        text = tidy(cell)
        return self._settled(text, self.find(text), text)

    def first(self, cell: Cell, terminal: str = "") -> str:
        text = tidy(cell)
        name, wanted = self.find_first(text, terminal), self._place_in(text)
        if name is None and terminal:
            if wanted in self._shared_names:
                wanted = f"{terminal} {wanted}"
            self.unknown_terminals.setdefault(wanted, terminal)
        return self._settled(text, name, wanted)

    def _settled(self, text: str, name: str | None, wanted: str) -> str:
        if name is None:
            # Spellings that would find one quay are asked about once.
            wanted = self._unknown_by_key.setdefault(_key(wanted), wanted)
            if wanted not in self.unknown:
                self.unknown[wanted] = closest(wanted, self._quays) or self._loose.get(
                    closest(_key(wanted), self._loose) or ""
                )
                self._advice[wanted] = did_you_mean(self.unknown[wanted] or wanted, self._quays)
            raise BadCellError(f"The port has no quay {wanted}. {self._advice[wanted]}")
        self.has_matched = True
        if name != text:
            self.interpreted[text] = name
        return name

    def several(self, cell: Cell) -> list[str]:
        """Find all the quays in a cell.

        A comma or a slash separates them unless it is part of a name.
        """
        pieces = [tidy(cell)]
        for separator in (r"[;|]", r",| or | and ", r"/"):
            pieces = [
                part.strip(' "')
                for piece in pieces
                for part in ([piece] if self.find(piece) else re.split(separator, piece))
            ]
        return [self.one(piece) for piece in pieces if piece]


def _terminal_key(name: str) -> str:
    return "".join(word for word in words(name) if word != "terminal") or fold(name)
