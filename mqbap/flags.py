"""The flags that say how to read a file, which `solve` and `convert` share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from mqbap.files.disk import read_file
from mqbap.files.intake.choices import Choices
from mqbap.files.previous import Previous
from mqbap.files.reading import Loaded, load, read_fleet
from mqbap.model.errors import InputError
from mqbap.model.fleet import Fleet

Quays = Annotated[Path | None, Option(metavar="FILE", help="The port. Limassol's by default.")]
Preset = Annotated[str | None, Option(metavar="paper", help="The paper's 30-minute slots.")]
Sets = Annotated[
    list[str] | None, Option("--set", metavar="SETTING=VALUE", help="Change a setting.")
]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="FIELD=HEADER", help="Read a field from this column."),
]
Since = Annotated[str | None, Option("--from", metavar="DATE", help="Keep ETAs from this date.")]
Until = Annotated[str | None, Option(metavar="DATE", help="Keep ETAs before this date.")]
DateOrder = Annotated[Literal["dmy", "mdy", "ymd"] | None, Option(help="For dates like 3/2/26.")]
SheetName = Annotated[str | None, Option(metavar="NAME", help="The sheet with the arrivals.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="A text file's encoding.")]
Units = Annotated[
    list[str] | None,
    Option("--unit", metavar="FIELD=UNIT", help="Bare numbers are in min, h, d, m or ft."),
]
FleetFile = Annotated[
    Path | None, Option(metavar="FILE", help="A table of ships' lengths and drafts.")
]
Defaults = Annotated[
    list[str] | None, Option("--default", metavar="FIELD=VALUE", help="Fill what is still empty.")
]
SkipBadRows = Annotated[
    bool, Option("--skip-bad-rows", help="Leave out the rows that cannot be read, and name them.")
]
TimeZone = Annotated[str | None, Option(metavar="NAME", help="The port's, like Europe/Madrid.")]
Study = Annotated[
    bool | None, Option(help="Plan past calls as if they lay ahead. The default if all are past.")
]


@dataclass(frozen=True)
class Reading:
    quays: Quays = None
    preset: Preset = None
    sets: Sets = None
    columns: Columns = None
    since: Since = None
    until: Until = None
    date_order: DateOrder = None
    sheet: SheetName = None
    encoding: Encoding = None
    units: Units = None
    fleet: FleetFile = None
    defaults: Defaults = None
    skip_bad_rows: SkipBadRows = False
    time_zone: TimeZone = None
    study: Study = None

    def load(self, file: Path, in_force: Previous | None = None) -> Loaded:
        choices = self._choices()
        loaded = load(
            file,
            in_force.keeping_ships_alongside(choices) if in_force else choices,
            quays=self.quays,
            preset=self.preset,
            settings=_pairs(self.sets, "--set"),
            sheet=self.sheet,
            encoding=self.encoding,
            time_zone=self.time_zone,
        )
        if in_force:
            in_force.apply_to(loaded, choices)
        return loaded

    def _choices(self) -> Choices:
        return Choices(
            _pairs(self.columns, "--column"),
            self.date_order,
            _pairs(self.units, "--unit"),
            since=time_in(self.since, "--from"),
            until=time_in(self.until, "--until"),
            fleet=read_fleet(read_file(self.fleet), self.fleet.name) if self.fleet else Fleet(),
            defaults=_pairs(self.defaults, "--default"),
            skip_bad_rows=self.skip_bad_rows,
            study=self.study,
        )


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the fields of `Reading` in place of the command's argument `reading`."""
    flags, own = inspect.signature(Reading).parameters, inspect.signature(command).parameters

    @wraps(command)
    def gathering(**given: Any) -> None:
        reading = Reading(**{name: given.pop(name) for name in flags})
        command(reading=reading, **given)

    shown = [*(each for each in own.values() if each.name != "reading"), *flags.values()]
    gathering.__dict__["__signature__"] = inspect.Signature(shown)
    gathering.__annotations__ = {each.name: each.annotation for each in shown}
    return gathering


def _pairs(items: list[str] | None, flag: str) -> dict[str, str]:
    pairs = [item.partition("=") for item in items or ()]
    for name, sign, value in pairs:
        if not sign or (flag == "--set" and not value.strip()):
            raise InputError(f"{flag} {name} needs a value. Write it as {flag} NAME=VALUE.")
    return {name.strip(): value.strip() for name, _, value in pairs}


def time_in(text: str | None, flag: str) -> datetime | None:
    try:
        moment = None if text is None else datetime.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"{flag} {text} is not a time. Write it like 2026-03-02 or 2026-03-02T04:00."
        ) from None
    if moment and moment.tzinfo:
        raise InputError(f"{flag} {text} has a time zone. Give the port's own time, without one.")
    return moment
