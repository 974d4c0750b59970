"""The vocabulary, and how a cell's text is tidied before it is compared with it."""

import re
import tomllib
import unicodedata
from pathlib import Path

from mqbap.files.records import as_text
from mqbap.files.shapes.sheet import Cell

VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
UNITS: dict[str, str] = {w: unit for unit, known in VOCABULARY["units"].items() for w in known}
_BLANKS = frozenset(VOCABULARY["blanks"])


def tidy(cell: Cell) -> str:
    """The cell's text with single plain spaces and nothing invisible."""
    text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", as_text(cell))
    return unicodedata.normalize("NFC", " ".join(text.split()))


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and tidy(cell).casefold() in _BLANKS)


def fold(text: str) -> str:
    """Lower case, without accents, and with full-width signs made plain."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))
