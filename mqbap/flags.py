"""Defines the flags that say how to read a file, which the commands share."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from mqbap.files.disk import read_file, write_file
from mqbap.files.intake.recipe import Context, Recipe
from mqbap.files.previous import Previous
from mqbap.files.reading import Loaded, load, read_fleet, read_recipe
from mqbap.files.recipe_file import recipe_to_json
from mqbap.files.tides.clock import TideClock, UnknownClockError
from mqbap.files.tides.table import format_next_high_waters, read_tide_table, with_tide_table
from mqbap.model.errors import InputError
from mqbap.model.fleet import Fleet

Quays = Annotated[Path | None, Option(metavar="FILE", help="The port. Limassol's by default.")]
Preset = Annotated[str | None, Option(metavar="paper", help="The paper's 30-minute slots.")]
Sets = Annotated[
    list[str] | None, Option("--set", metavar="SETTING=VALUE", help="Change a setting.")
]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="FIELD=HEADER",
        help="Read a field from this column, from A+B, or from none.",
    ),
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
Values = Annotated[
    list[str] | None,
    Option("--value", metavar="FIELD:TEXT=MEANING", help="What a cell's text means."),
]
Only = Annotated[
    list[str] | None, Option("--only", metavar="HEADER=TEXT", help="Keep only such rows.")
]
HeaderRow = Annotated[
    int | None, Option(metavar="N", min=0, help="The row with the headers. 0 for none.")
]
FirstDay = Annotated[str | None, Option(metavar="DATE", help="The date of times that have none.")]
RecipeFile = Annotated[Path | None, Option(metavar="FILE", help="Read it as this recipe says.")]
SaveRecipe = Annotated[Path | None, Option(metavar="FILE", help="Write how it was read.")]
TrustReading = Annotated[
    bool, Option("--trust-reading", help="Go on although a test of sense fails.")
]
Now = Annotated[
    str | None, Option(metavar="TIME", help="What is before this has happened, and is not planned.")
]
History = Annotated[
    Path | None, Option(metavar="FILE", help="Past calls, to estimate missing stays from.")
]
Tides = Annotated[Path | None, Option(metavar="FILE", help="A tide table.")]
Clock = Annotated[TideClock | None, Option(help="The clock that the tide table is printed in.")]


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
    values: Values = None
    only: Only = None
    header_row: HeaderRow = None
    first_day: FirstDay = None
    recipe: RecipeFile = None
    save_recipe: SaveRecipe = None
    trust_reading: TrustReading = False
    now: Now = None
    tides: Tides = None
    tide_clock: Clock = None
    history: History = None

    @property
    def settings(self) -> dict[str, str]:
        return _pairs(self.sets, "--set")

    def load(self, file: Path, in_force: Previous | None = None) -> Loaded:
        self.require_kept(file)
        context = Context(
            since=time_in(self.since, "--from"),
            until=time_in(self.until, "--until"),
            now=time_in(self.now, "--now"),
            fleet=read_fleet(read_file(self.fleet), self.fleet.name) if self.fleet else Fleet(),
        )
        loaded = load(
            file,
            self.recipe_from(Recipe()),
            in_force.added_to(context) if in_force else context,
            quays=self.quays,
            preset=self.preset,
            settings=self.settings,
            encoding=self.encoding,
            time_zone=self.time_zone,
            trust_reading=self.trust_reading,
            history=self.history,
        )
        if in_force:
            in_force.apply_to(loaded, context)
        if self.tides:
            self.add_tides(loaded, self.tides)
        if self.save_recipe:
            if not loaded.arrivals:
                raise InputError(f"{file.name} is a whole scenario, so it needs no recipe.")
            write_file(self.save_recipe, recipe_to_json(loaded.arrivals.accepted_recipe))
        return loaded

    def require_kept(self, file: Path) -> None:
        """Refuse to save the recipe over the list that is being read."""
        if self.save_recipe and self.save_recipe.resolve() == file.resolve():
            raise InputError(f"--save-recipe would overwrite {file}. Choose another name.")

    def recipe_from(self, remembered: Recipe) -> Recipe:
        """Return the recipe file, or else the one that is remembered, with the flags' choices."""
        first_day = time_in(self.first_day, "--first-day")
        only: dict[str, list[str]] = {}
        for item in self.only or ():
            ((header, text),) = _pairs([item], "--only").items()
            only.setdefault(header, []).append(text)
        choices = {
            "sheet": self.sheet,
            "header_row": self.header_row,
            "only": only,
            "columns": _pairs(self.columns, "--column"),
            "values": _meanings(self.values or []),
            "units": _pairs(self.units, "--unit"),
            "defaults": _pairs(self.defaults, "--default"),
            "date_order": self.date_order,
            "first_day": first_day and first_day.date(),
            "skip_bad_rows": self.skip_bad_rows or None,
            "study": self.study,
        }
        saved = read_recipe(self.recipe) if self.recipe else remembered
        return saved.with_choices({k: value for k, value in choices.items() if value is not None})

    def add_tides(self, loaded: Loaded, path: Path) -> None:
        scenario = loaded.scenario
        read = partial(read_tide_table, read_file(path), path.name, scenario.time_zone)
        try:
            table = read(self.date_order, self.tide_clock)
        except UnknownClockError as error:
            raise InputError(
                f"{error} Say which with --tide-clock local, standard or utc."
            ) from None
        loaded.scenario = with_tide_table(scenario, table)
        since = time_in(self.now, "--now") or min((s.eta for s in scenario.ships), default=None)
        loaded.notes += [f"{path.name}: {note}" for note in table.notes]
        loaded.notes.append(format_next_high_waters(table.high_waters, since))


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `Reading` in place of the command's argument `reading`."""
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


def _meanings(items: list[str]) -> dict[str, dict[str, str]]:
    meanings: dict[str, dict[str, str]] = {}
    for item in items:
        if not (found := re.fullmatch(r"(?s)(\w+):(.*)=(.*)", item.strip())):
            raise InputError(
                f"Write --value {item} as FIELD:TEXT=MEANING, like status:X=cancelled."
            )
        field, text, meaning = (part.strip() for part in found.groups())
        meanings.setdefault(field, {})[text] = meaning
    return meanings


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
