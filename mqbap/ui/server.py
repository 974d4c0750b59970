"""Starts the server, with its static route and the first compile."""

import os
import socket
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from importlib.resources import files
from pathlib import Path
from threading import Thread

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route
from streamlit import config, net_util
from streamlit.web import cli as streamlit_cli

from mqbap.files.bundled import ROOT
from mqbap.model.errors import InputError
from mqbap.solvers.warm_up import warm_up_all
from mqbap.ui import login
from mqbap.ui.browser_id import BrowserCookie
from mqbap.ui.event_routes import EVENT_ROUTES
from mqbap.ui.hosts import HostGuard, settle_hosts
from mqbap.ui.routes import EDITION_ROUTES
from mqbap.ui.shared.board.drawings import DRAWING_ROUTE
from mqbap.workspace.feeds.watching import watch
from mqbap.workspace.storage.database import default_path

NAVIGATION_SCRIPT = Path(__file__).with_name("navigation.py")
WATCHED = "MQBAP_WATCH"
PLOTLY_URL = "/mqbap-assets/plotly.min.js"


def _plotly_script(_: Request) -> FileResponse:
    script = files("plotly") / "package_data" / "plotly.min.js"
    # Windows takes media types from its registry, where .js is often plain text.
    return FileResponse(
        str(script), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"}
    )


ROUTES = [Route(PLOTLY_URL, _plotly_script), DRAWING_ROUTE, *EDITION_ROUTES, *EVENT_ROUTES]
MIDDLEWARE = [Middleware(HostGuard), Middleware(login.FileGuard), Middleware(BrowserCookie)]

# Streamlit asks an outside service for this machine's public address; mqbap stays offline.
net_util.get_external_ip = lambda: None  # type: ignore[assignment]


@asynccontextmanager
async def start_up(_: st.App) -> AsyncIterator[None]:
    settle_hosts(login.login_host())
    if login.is_open_to_network():
        print(f"Warning: {login.OPEN_WARNING}", file=sys.stderr, flush=True)
    Thread(target=warm_up_all, name="mqbap-compile", daemon=True).start()
    if places := [Path(each) for each in os.environ.get(WATCHED, "").split(os.pathsep) if each]:
        Thread(target=watch, args=(places, default_path()), name="mqbap-files", daemon=True).start()
    yield


def report_error(error: Exception) -> bool:
    """Show a plain message in place of a traceback. Streamlit still logs the error."""
    st.error("Something went wrong on this page. Your saved work is intact: reload to go on.")
    st.text(f"{type(error).__name__}: {error}"[:500])
    return True


def serve(
    host: str,
    port: int | None,
    names: Sequence[str] = (),
    secrets: Path | None = None,
    watched: Sequence[Path] = (),
) -> None:
    if missing := [place for place in watched if not place.exists()]:
        raise InputError(f"There is no {missing[0]} to watch. Check the name.")
    if watched:
        os.environ[WATCHED] = os.pathsep.join(str(place.resolve()) for place in watched)
    if secrets and not login.access_from(login.read_secrets([str(secrets)])):
        raise InputError(
            f"{secrets} is missing or has no [auth] and [access], so there would be no login."
        )
    login.access_from(login.read_secrets([] if secrets else config.get_option("secrets.files")))
    try:
        family, *_, address = socket.getaddrinfo(host, port or 0, type=socket.SOCK_STREAM)[0]
        socket.create_server(address, family=family).close()
    except OSError as error:
        place = f"{host}:{port}" if port else host
        raise InputError(
            f"Cannot listen on {place}: {error.strerror}. Try another --port or --host."
        ) from None
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    flags += [f"--server.allowedHosts={name}" for name in names]
    flags += [f"--secrets.files={secrets.resolve()}"] if secrets else []
    sys.exit(streamlit_cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit"))
