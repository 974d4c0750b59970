"""The scenario, plan and port files."""

import json
from typing import Any

from mqbap.model.errors import InputError
from mqbap.model.plan import Plan
from mqbap.model.scenario import Scenario

FORMAT_VERSION = 1


def require_known_version(version: object, name: str, known: int = FORMAT_VERSION) -> None:
    if not isinstance(version, int | float) or version < 1:
        raise InputError(f"{name}: the format version should be {known}, not {version!r}.")
    if version > known:
        raise InputError(
            f"{name} was written by a newer mqbap (format version {version:g}; this one reads up "
            f"to {known}). Upgrade mqbap to open it."
        )


def is_json(content: bytes, name: str) -> bool:
    opening = content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")
    return name.lower().endswith(".json") or opening.startswith(b"{")


def load_object(content: bytes, name: str) -> dict[str, Any]:
    """The file's fields, without its version."""
    try:
        data = json.loads(content)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name} is not valid JSON at {place}: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name} cannot be read as JSON. Save it as UTF-8 text.") from None
    if not isinstance(data, dict):
        raise InputError(f"{name} should hold one JSON object, in curly brackets.")
    version = data.pop("format_version", None)
    require_known_version(FORMAT_VERSION if version is None else version, name)
    return data


def scenario_from_json(content: bytes, name: str) -> Scenario:
    data = load_object(content, name)
    if "berthings" in data:
        raise InputError(f"{name} is a plan, not a scenario. Give the file with the arrivals.")
    return Scenario.parse(data, name)


def plan_from_json(content: bytes, name: str) -> Plan:
    return Plan.parse(load_object(content, name), name)


def scenario_to_json(scenario: Scenario) -> bytes:
    data = scenario.model_dump(mode="json", exclude_defaults=True)
    whole = {"name": scenario.name, "settings": scenario.settings.model_dump()}
    return _dump(whole | data | whole | {"ships": data.get("ships", [])})


def port_to_json(scenario: Scenario) -> bytes:
    port = scenario.model_dump(mode="json", include={"quays", "closures"}, exclude_defaults=True)
    return _dump(port)


def plan_to_json(plan: Plan, warning: str | None = None) -> bytes:
    return _dump(
        ({"warning": warning} if warning else {}) | plan.model_dump(mode="json", exclude_none=True)
    )


def _dump(data: dict[str, Any]) -> bytes:
    text = json.dumps({"format_version": FORMAT_VERSION} | data, indent=1, ensure_ascii=False)
    return (text + "\n").encode()
