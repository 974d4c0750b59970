"""Signs people in through the port's own OpenID Connect provider."""

import json
import logging
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import config

from mqbap.model.errors import InputError
from mqbap.ui.browser_id import browser_id
from mqbap.ui.hosts import is_loopback
from mqbap.workspace.tab.access import Access, Person

logger = logging.getLogger("mqbap")

PROVIDER_KEYS = (
    "redirect_uri",
    "cookie_secret",
    "client_id",
    "client_secret",
    "server_metadata_url",
)
SHORTEST_SECRET = 32
TESTED_STREAMLIT = "1.68.*"
OPEN_WARNING = (
    "There is no login, and this server can be reached from the network. Anyone who can reach it "
    "can read, change and delete every plan."
)
# Streamlit's login cookie itself lasts no longer than this.
LONGEST_SESSION_HOURS = 30 * 24
# Entra's addresses for all tenants and for personal accounts, and Google's one issuer.
_SHARED_ISSUER = re.compile(
    r"/(common|organizations|consumers|9188040d-6c67-4c5b-b112-36a304b66dad)(/|$)"
    r"|\{tenantid\}|//accounts\.google\.com",
    re.IGNORECASE,
)
# Streamlit's own routes for the planner's downloads and uploads, and the board's drawings.
_PLANNERS_ONLY = re.compile(r"/(?:media|_stcore/upload_file|mqbap-board)/")


def read_secrets(paths: Iterable[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for path in (Path(each) for each in paths if Path(each).is_file()):
        try:
            found |= tomllib.loads(path.read_text(encoding="utf-8"))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{path} cannot be read: {error}. Mend it, then start again."
            ) from None
    return found


def access_from(secrets: Mapping[str, Any]) -> Access | None:
    """Read who may sign in.

    Return None if there is no login, and refuse one that is half set up.
    """
    if not {"auth", "access"} & secrets.keys():
        return None
    auth, lists = (
        part if isinstance(part := secrets.get(name), dict) else {} for name in ("auth", "access")
    )
    faults = [f"[auth] has no {key}." for key in PROVIDER_KEYS if not auth.get(key)]
    if 0 < len(str(auth.get("cookie_secret", ""))) < SHORTEST_SECRET:
        faults.append(f"cookie_secret needs {SHORTEST_SECRET} random characters or more.")
    if not re.fullmatch(r"|https?://[^/]+/oauth2callback", str(auth.get("redirect_uri", ""))):
        faults.append("redirect_uri should be like https://berths.example/oauth2callback.")
    if not lists.get("planners"):
        faults.append("[access] names no planners.")
    faults += _access_faults(lists)
    if faults:
        raise InputError(
            "\n".join(["The login is only half set up, so mqbap will not start:", *faults])
        )
    return Access(**lists)


def _access_faults(access: Mapping[str, Any]) -> Iterator[str]:
    issuer, hours = access.get("trusted_issuer", ""), access.get("session_hours", 12)
    if not isinstance(hours, int | float) or not 0 < hours <= LONGEST_SESSION_HOURS:
        yield f"session_hours should be a number above 0, and at most {LONGEST_SESSION_HOURS}."
    if not isinstance(issuer, str) or not re.fullmatch(r"|https?://\S+", issuer):
        yield "trusted_issuer should be the issuer's address, exactly as its metadata gives it."
    elif _SHARED_ISSUER.search(issuer):
        yield f"{issuer} signs in people from any organisation, so it cannot be trusted_issuer."
    for name, entries in access.items():
        if name in ("trusted_issuer", "session_hours"):
            continue
        if name not in Access._fields or not isinstance(entries, list):
            yield (
                "[access] takes the lists planners, viewers and blocked, with trusted_issuer and "
                f"session_hours, and not this {name}."
            )
            continue
        for entry in map(str, entries):
            if not re.fullmatch(r"[^@\s*]*@[\w.-]+|(group|role):.+", entry):
                yield f"{entry} is neither an address, a domain like @port.example, nor a group."
            elif entry.startswith(("group:", "role:")) and not issuer:
                yield f"{entry} needs trusted_issuer, or another organisation could claim it."


@cache
def _secrets() -> dict[str, Any]:
    return read_secrets(config.get_option("secrets.files"))


@cache
def access() -> Access | None:
    if found := access_from(_secrets()):
        _cookie_reader()
    return found


def _cookie_reader() -> Callable[[Request], bytes | None]:
    """Return Streamlit's reader of the login cookie, which plain routes have no public way to get.

    It is private, so a later Streamlit may move it. Only a server with a login then refuses to
    start, instead of letting anyone in.
    """
    try:
        routes = import_module("streamlit.web.server.starlette.starlette_auth_routes")
        names = import_module("streamlit.web.server.starlette.starlette_server_config")
        read, name = routes._get_cookie_value_from_request, names.USER_COOKIE_NAME
    except (ImportError, AttributeError):
        raise InputError(
            f"The login does not work with Streamlit {st.__version__}, so mqbap will not start. "
            f'Run: pip install "streamlit[auth]=={TESTED_STREAMLIT}"'
        ) from None
    return lambda request: read(request, name)


def login_host() -> list[str]:
    """Return the host to which the provider sends people back. The server must answer to it."""
    name = urlparse(_secrets()["auth"]["redirect_uri"]).hostname if access() else None
    return [name] if name else []


def is_open_to_network() -> bool:
    named = set(config.get_option("server.allowedHosts"))
    is_local = is_loopback(config.get_option("server.address")) and all(map(is_loopback, named))
    return not access() and not is_local


def person_at_page() -> Person:
    return (
        _person(lists, st.user.to_dict()) if (lists := access()) else Person(browser=browser_id())
    )


def _person(lists: Access, claims: Mapping[str, Any]) -> Person:
    person = lists.person(claims)
    if person.refusal:
        _log_once(person.address, person.refusal, str(claims.get("iat")))
    return person


@lru_cache(maxsize=1000)
def _log_once(address: str, refusal: str, signed_in: str) -> None:
    logger.warning("Sign-in refused: %r %s.", address, " ".join(refusal.split()))


def person_asking(request: Request) -> Person:
    if not (lists := access()):
        return Person()
    claims = {}
    with suppress(ValueError):
        claims = json.loads(_cookie_reader()(request) or "{}")
    return _person(lists, claims)


class FileGuard:
    """Requires a login for downloads, so that an address that is passed on is of no use."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_guarded = scope["type"] == "http" and _PLANNERS_ONLY.search(scope["path"])
        is_refused = is_guarded and person_asking(Request(scope)).role != "planner"
        await (PlainTextResponse("Only for planners.", 403) if is_refused else self.app)(
            scope, receive, send
        )
