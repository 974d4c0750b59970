import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.requests import Request

from mqbap.ui.shared.board import drawings
from mqbap.ui.shared.board.drawings import DRAWING_ROUTE, Drawings


def ask(address, after):
    known = {"secret": address.rpartition("/")[2], "number": after}
    return DRAWING_ROUTE.endpoint(Request({"type": "http", "path_params": known}))


def test_a_board_gets_only_a_drawing_that_it_has_not_seen(monkeypatch):
    monkeypatch.setattr(drawings, "LONGEST_WAIT_SECONDS", 0)
    board = Drawings()
    for content in (b"[1]", b"[2]", b"[2]"):
        board.put(content)
    answer = ask(board.address, 0)
    assert (answer.body, answer.headers["Drawing-Number"]) == (b"[2]", "2")
    assert ask(board.address, 2).status_code == 204


def test_a_board_that_asks_early_is_answered_when_the_drawing_is_made(monkeypatch):
    monkeypatch.setattr(drawings, "LONGEST_WAIT_SECONDS", 60)
    board = Drawings()
    with ThreadPoolExecutor(1) as pool:
        asking = pool.submit(ask, board.address, 0)
        with pytest.raises(TimeoutError):
            asking.result(0.1)
        board.put(b"[1]")
        assert asking.result().body == b"[1]"


def test_a_drawing_goes_with_its_session():
    board = Drawings()
    board.put(b"[1]")
    address = board.address
    del board
    gc.collect()
    assert ask(address, 0).status_code == 404
