"""Hands each board its drawings by a route of their own.

Streamlit gives a component its data only after it has redrawn the page, which takes as long as
all the rest. After a drop the board asks here, and gets Python's answer as soon as there is one.
"""

import secrets
import time
from threading import Condition
from weakref import WeakValueDictionary

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

PREFIX = "/mqbap-board"
LONGEST_WAIT_SECONDS = 1.0
# Without this the rest of the page would overtake the drawing, and keep the browser busy.
HEAD_START_SECONDS = 0.05
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


class Drawings:
    """Holds one board's latest drawing, as JSON, for as long as its tab's session lasts."""

    def __init__(self) -> None:
        self.address = f"{PREFIX}/{secrets.token_urlsafe(32)}"
        self.number, self._content, self._changed = 0, b"", Condition()
        self._waiting = 0
        _by_address[self.address] = self

    def put(self, content: bytes) -> None:
        with self._changed:
            if content == self._content:
                return
            self.number, self._content, is_awaited = self.number + 1, content, self._waiting
            self._changed.notify_all()
        if is_awaited:
            time.sleep(HEAD_START_SECONDS)

    def after(self, number: int) -> tuple[int, bytes] | None:
        """Wait a little for a drawing that is later than that one."""
        with self._changed:
            self._waiting += 1
            has_come = self._changed.wait_for(lambda: self.number > number, LONGEST_WAIT_SECONDS)
            self._waiting -= 1
            return (self.number, self._content) if has_come else None


_by_address = WeakValueDictionary[str, Drawings]()


def _next_drawing(request: Request) -> Response:
    if not (drawings := _by_address.get(f"{PREFIX}/{request.path_params['secret']}")):
        return Response(status_code=404, headers=_HEADERS)
    if not (found := drawings.after(request.path_params["number"])):
        return Response(status_code=204, headers=_HEADERS)
    headers = _HEADERS | {"Drawing-Number": str(found[0])}
    return Response(found[1], 200, headers, "application/json")


DRAWING_ROUTE = Route(PREFIX + "/{secret}/after/{number:int}", _next_drawing)
