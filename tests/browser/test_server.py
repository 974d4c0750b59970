import sys
from http.client import HTTPConnection

import pytest

from benchmarks.browser import Server
from mqbap.ui.hosts import allowed_hosts
from mqbap.ui.server import PLOTLY_URL

SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    "Sec-WebSocket-Version": "13",
}


def status(server, path, host, **headers):
    connection = HTTPConnection("127.0.0.1", server.port)
    connection.request("GET", path, headers={"Host": f"{host}:{server.port}"} | headers)
    answer = connection.getresponse().status
    connection.close()
    return answer


@pytest.mark.parametrize(
    ("path", "headers", "welcome"),
    [("/", {}, 200), (PLOTLY_URL, {}, 200), ("/_stcore/stream", SOCKET, 101)],
)
def test_it_answers_only_to_this_computers_own_names(server, path, headers, welcome):
    assert status(server, path, "localhost", **headers) == welcome
    assert status(server, path, "elsewhere.example", **headers) == 403


def test_other_names_can_be_allowed(tmp_path):
    command = (sys.executable, "-m", "mqbap", "app", "--allow-host", "berths.example", "--port")
    server = Server(tmp_path, command)
    try:
        hosts = ("berths.example", "127.0.0.1", "elsewhere.example")
        assert [status(server, "/", host) for host in hosts] == [200, 200, 403]
    finally:
        server.kill()


def test_on_a_network_every_name_works_until_some_are_named():
    assert allowed_hosts("0.0.0.0", []) == ["*"]
    assert "*" not in allowed_hosts("0.0.0.0", ["berths.example"])
