"""One cell's date and time, taken apart but not yet settled: 3/2 may be March or February."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from mqbap.files.intake.quantities import BadCellError, is_bare_number, number
from mqbap.files.intake.words import VOCABULARY, fold, tidy
from mqbap.files.shapes.sheet import Cell

ADVICE = "Give a date and time, like 2026-03-02 04:00."
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIALS = (20_000, 80_000)
_MONTHS = [fold(names).split() for names in VOCABULARY["calendar"]["months"]]
_WEEKDAYS = [[name] for name in VOCABULARY["calendar"]["weekdays"]]
_FILLER = r"\b(?:lt|local|hrs?|hours|at|of|de|uhr|um|eet|eest|cet|cest|bst)\b\.?|[,@()]"
_CLOCKS = (
    r"(?<!\d)(?P<h>\d\d?)[:h](?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?(?!\d)"
    r" ?(?:(?P<half>[ap])m|h)?(?![a-z])",
    r"(?<![\d./-])(?P<h>0?\d|1[012])(?:\.?(?P<m>\d\d))?(?P<s>) ?(?P<half>[ap])m$",
    r"(?<![\d./-])(?P<h>\d\d?)(?:\.?(?P<m>\d\d))?(?P<s>)(?P<half>) ?h$",
)


@dataclass(frozen=True)
class Stamp:
    """`pair` holds two numbers that are day and month in some order. Other parts are certain."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    pair: tuple[int, int] | None = None
    minute: int | None = None  # of the day; 24:00 is 1440
    offset_min: int | None = None
    weekday: int | None = None
    day_number: int | None = None  # the paper's 1\04:00
    year_or_clock: int | None = None  # the 2030 of "2 Mar 2030"

    @property
    def has_date(self) -> bool:
        return bool(self.pair or self.month is not None or self.day_number)


def read_stamp(cell: Cell) -> Stamp:
    if isinstance(cell, datetime):
        minute = _minute_of(cell.time())
        if cell.year < 1900 and cell.year > 1898:
            return Stamp(minute=minute)
        return Stamp(cell.year, cell.month, cell.day, minute=minute)
    if isinstance(cell, date):
        return Stamp(cell.year, cell.month, cell.day)
    if isinstance(cell, time):
        return Stamp(minute=_minute_of(cell))
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(days=1):
        return Stamp(minute=round(cell.total_seconds() / 60))
    if is_bare_number(cell) and _SERIALS[0] < (serial := number(cell)) < _SERIALS[1]:
        return read_stamp(_EXCEL_EPOCH + timedelta(minutes=round(serial * 1440)))
    return _from_text(fold(tidy(cell)))


def read_clock(cell: Cell) -> Stamp:
    """A cell from a column of times alone."""
    text = tidy(cell)
    if is_bare_number(cell) and 0 < number(cell) < 1 and not re.fullmatch(r"00[.,]\d\d", text):
        return Stamp(minute=round(number(cell) * 1440))
    if re.fullmatch(r"\d\d?", text):
        return Stamp(minute=_clock(int(text), 0) if int(text) <= 24 else _clock(0, int(text)))
    try:
        stamp = read_stamp(text.zfill(4) if text.isdigit() else cell)
    except BadCellError:
        stamp = Stamp()
    if stamp.minute is None and (dotted := re.fullmatch(r"(\d\d?)\.(\d\d)", text)):
        return Stamp(minute=_clock(int(dotted[1]), int(dotted[2])))
    if stamp.minute is None:
        raise BadCellError("Give a time of day, like 04:00.")
    return stamp


def military_minute(digits: int) -> int:
    return _clock(*divmod(digits, 100))


def _minute_of(clock: time) -> int:
    return clock.hour * 60 + clock.minute + (clock.second >= 30)


def _clock(hour: int, minute: int, half: str | None = None) -> int:
    if half == "a" and hour > 12:
        raise BadCellError(f"{hour}:{minute:02} cannot be AM. Remove the AM or correct the hour.")
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    if minute > 59 or hour * 60 + minute > 1440:
        raise BadCellError(f"There is no time {hour}:{minute:02}. {ADVICE}")
    return hour * 60 + minute


def _from_text(text: str) -> Stamp:
    if len(text) > 80:
        raise BadCellError(ADVICE)
    if paper := re.fullmatch(r"([1-9]\d{0,2}) ?\\ ?(\d\d?):(\d\d)", text):
        return Stamp(day_number=int(paper[1]), minute=_clock(int(paper[2]), int(paper[3])))
    text = re.sub(r"([ap])\. ?m\.?", r"\1m", text).replace("noon", "12:00")
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|t(?=\d)|lt|hrs?)\b|(?<=\d)t(?=\d)", " ", text)
    text = re.sub(r"[年月]", "-", text).replace("日", " ").replace("–", "-").replace("−", "-")
    text, offset = _take_offset(" ".join(re.sub(_FILLER, " ", text).split()))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d) ?(?:(\d{4})(?:\d\d)?)?(?= |$)", r"\1-\2-\3 \4", text)
    text, minute = _take_clock(text.strip())
    stamp = _date_from(text.strip(" -/"), has_clock=minute is not None)
    stamp = replace(stamp, offset_min=offset, minute=stamp.minute if minute is None else minute)
    if not stamp.has_date and stamp.minute is None:
        raise BadCellError(ADVICE)
    return stamp


def _take_offset(text: str) -> tuple[str, int | None]:
    # A minus sign is an offset only after a clock time: it also joins the parts of a date.
    zone = r"(?:\+|(?<=utc)-|(?<=gmt)-|(?<=:\d\d)-|(?<=:\d\d )-|(?<=\.\d{3})-)"
    if found := re.search(rf"(?:utc|gmt)?({zone})(\d\d?):?(\d\d)?$", text):
        size = int(found[2]) * 60 + int(found[3] or 0)
        return text[: found.start()], -size if found[1] == "-" else size
    if found := re.search(r"(?<=[\d m])(?:z|utc|gmt)$", text):
        return text[: found.start()], 0
    return text, None


def _take_clock(text: str) -> tuple[str, int | None]:
    dotted = r"(?<=\S )(?P<h>\d\d?)\.(?P<m>\d\d)(?:\.(?P<s>\d\d))?(?P<half>)$"
    for pattern in (*_CLOCKS, dotted):
        found = re.search(pattern, text)
        if found and (pattern != dotted or re.search(r"\d", text[: found.start()])):
            minute = _clock(int(found["h"]), int(found["m"] or 0), found["half"])
            rest = f"{text[: found.start()]} {text[found.end() :]}"
            return rest, minute + (int(found["s"] or 0) >= 30)
    return text, None


def _index_of(word: str, names: list[list[str]]) -> int | None:
    hits = [index for index, known in enumerate(names) if any(n.startswith(word) for n in known)]
    return hits[0] if len(hits) == 1 and len(word) >= 3 else None


def _date_from(text: str, *, has_clock: bool) -> Stamp:
    if re.search(r"[^a-z\d ./'-]", text):
        raise BadCellError(ADVICE)
    month = weekday = None
    for word in re.findall(r"[a-z]+", text):
        if month is None and (index := _index_of(word, _MONTHS)) is not None:
            month = index + 1
        elif (weekday := _index_of(word, _WEEKDAYS)) is None:
            raise BadCellError(ADVICE)
    digits, stamp = re.findall(r"\d+", text), Stamp(month=month, weekday=weekday)
    date_parts = 2 if month else 3
    if not has_clock and re.search(r"(?:^| )\d{3,4}$", text):
        if len(digits) > date_parts or (len(digits) == 1 and not month):
            stamp = replace(stamp, minute=military_minute(int(digits.pop())))
        elif len(digits) == date_parts:
            stamp = replace(stamp, year_or_clock=int(digits.pop()))
    elif not has_clock and len(digits) > date_parts and len(digits[-1]) == 4:
        stamp = replace(stamp, minute=military_minute(int(digits.pop())))
    if not digits and not month:
        return stamp
    if not date_parts - 1 <= len(digits) <= date_parts or any(
        len(d) not in (1, 2, 4) for d in digits
    ):
        raise BadCellError(ADVICE)
    parts = [int(part) for part in digits]
    if len(digits[0]) == 4:
        if len(parts) < date_parts:
            raise BadCellError(ADVICE)
        return replace(stamp, year=parts[0], month=month or parts[1], day=parts[-1])
    stamp = replace(stamp, year=parts[-1] if len(parts) == date_parts else None)
    return replace(stamp, day=parts[0]) if month else replace(stamp, pair=(parts[0], parts[1]))
