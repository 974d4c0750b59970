"""Matches the quay names in a table with the port's."""

import re
from collections.abc import Iterable, Mapping, Sequence

from mqbap.files.intake.quantities import BadCellError
from mqbap.files.intake.words import tidy, words
from mqbap.files.shapes.sheet import Cell
from mqbap.model.errors import closest, did_you_mean
from mqbap.model.port import Quay


def _key(name: str) -> str:
    parts = words(name)
    return (
        "".join(part for part in parts if part not in ("quay", "no")).removesuffix("quay") or name
    )


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, set[str]] = {}
    for key, quay in pairs:
        found.setdefault(key, set()).add(quay)
    return {key: quays.pop() for key, quays in found.items() if len(quays) == 1}


class QuayNames:
    """Remembers which names it had to interpret, and which it did not know."""

    def __init__(self, quays: Sequence[Quay], aliases: Mapping[str, str] | None = None) -> None:
        self._exact = {tidy(quay.name): quay.name for quay in quays} | dict(aliases or {})
        self._loose = _unambiguous((_key(b.name), q.name) for q in quays for b in q.berths)
        self._loose |= _unambiguous((_key(quay.name), quay.name) for quay in quays)
        self._names = [quay.name for quay in quays]
        self._advice: dict[str, str] = {}
        self.interpreted: dict[str, str] = {}
        self.unknown: dict[str, str | None] = {}

    def _find(self, text: str) -> str | None:
        return self._exact.get(text) or self._loose.get(_key(text))

    def one(self, cell: Cell) -> str:
        text = tidy(cell)
        if (name := self._find(text)) is None:
            if text not in self.unknown:
                self.unknown[text] = closest(text, self._names) or self._loose.get(
                    closest(_key(text), self._loose) or ""
                )
                self._advice[text] = did_you_mean(self.unknown[text] or text, self._names)
            raise BadCellError(f"The port has no quay {text}. {self._advice[text]}")
        if name != text:
            self.interpreted[text] = name
        return name

    def several(self, cell: Cell) -> list[str]:
        """A name may itself hold a comma or a slash, so each is a separator only if it must be."""
        pieces = [tidy(cell)]
        for separator in (r"[;|]", r",| or | and ", r"/"):
            pieces = [
                part.strip(' "')
                for piece in pieces
                for part in ([piece] if self._find(piece) else re.split(separator, piece))
            ]
        return [self.one(piece) for piece in pieces if piece]
