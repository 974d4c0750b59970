"""What the planner has settled about reading a list."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from mqbap.model.fleet import Fleet


@dataclass(frozen=True)
class Choices:
    """Whatever is left open is guessed. `units` and `defaults` are by field.

    `usual_date_order` answers only when the file does not show its own. `study` plans the calls
    that have berthed or sailed as if they lay ahead.
    """

    columns: Mapping[str, str | None] = field(default_factory=dict)
    date_order: str | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    first_day: date | None = None
    quay_aliases: Mapping[str, str] = field(default_factory=dict)
    since: datetime | None = None
    until: datetime | None = None
    fleet: Fleet = field(default_factory=Fleet)
    defaults: Mapping[str, str] = field(default_factory=dict)
    skip_bad_rows: bool = False
    study: bool | None = None
    usual_date_order: str | None = None
    # By `name_key`: stays that the port knows already, for rows that have lost theirs.
    known_stays: Mapping[str, int] = field(default_factory=dict)
    # Ids and `name_key`s of ships that are kept although they came before `since`.
    lingering: Collection[str] = ()
