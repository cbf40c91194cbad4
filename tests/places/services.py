"""Stand-ins for Geolonia and J-SHIS on loopback, with invented towns and figures in the services' formats."""

import json
import math
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest

from eqres_xl.inputs.online import client

TOWNS = {
    "東京都/千代田区": [
        {"town": "丸の内一丁目", "koaza": "", "lat": 35.681, "lng": 139.767},
        {"town": "丸の内二丁目", "koaza": "", "lat": "35.679", "lng": "139.763"},
        {"town": "千代田", "koaza": "", "lat": None, "lng": None},
    ],
    "大阪府/大阪市北区": [
        {"town": "梅田三丁目", "koaza": "西", "lat": 34.71, "lng": 135.48},
        {"town": "梅田三丁目", "koaza": "", "lat": 34.701, "lng": 135.493},
    ],
    "静岡県/浜松市中区": [{"town": "元城町", "koaza": "", "lat": 34.711, "lng": 137.726}],
}
LEVELS = [*range(0, 20, 2), *range(20, 100, 5), *range(100, 201, 10), 220, 240, 260, 280, 300]
ARV, LANDFORM = 1.29, "扇状地"


def annual_rate(pgv):
    """Once in 475 years at 60 cm/s."""
    return -math.log1p(-1 / 475) * (pgv / 60) ** -3


def document(path):
    if path.startswith("/towns/"):
        return TOWNS.get(path.removeprefix("/towns/").removesuffix(".json"))
    mesh = path.partition("?meshcode=")[2]
    if path.startswith("/jshis/sstrct/V4/meshinfo.geojson?") and len(mesh) == 10:
        properties = {"meshcode": mesh, "JCODE": "11", "JNAME": LANDFORM, "AVS": "297.6", "ARV": str(ARV)}
        return {"type": "FeatureCollection", "status": "Success", "features": [{"properties": properties}]}
    if path.startswith("/jshis/pshm/Y2024/AVR/TTL_MTTL/T30/hzcv.json?") and len(mesh) == 8:
        chances = [1.0, *(-math.expm1(-30 * annual_rate(pgv)) for pgv in LEVELS[1:-1]), 0.0]
        sim = {"type": "bv", "unit": "cm/s", "value": [str(level) for level in LEVELS]}
        return {"status": "Success", "sim": sim, "prob": {"value": [f"{p:.6e}" for p in chances]}}
    return None


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        """As a proxy is asked for a whole URL, it answers those too, by itself."""
        url = urlsplit(self.path)
        path = unquote(url.path + (f"?{url.query}" if url.query else ""))
        self.server.calls.append(path)
        self.server.seen.append((time.monotonic(), self.path, str(self.headers)))
        answer = next((turns for part, turns in self.server.answers.items() if part in path), [None])
        answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if answer == "silence":
            self.server.closing.wait(5)
            return
        answer = (document(path) or 404) if answer is None else answer
        status, body = (answer, b"{}") if isinstance(answer, int) else (200, answer)
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Services(ThreadingHTTPServer):
    """`answers[part of a path]` lists the replies in turn, the last for ever.

    Each is a status, a document, bytes, "silence", or None for the usual reply.
    """

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.calls, self.seen, self.answers, self.closing = [], [], {}, threading.Event()
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def use(self, monkeypatch):
        monkeypatch.setenv("EQRES_TOWNS_URL", f"{self.url}/towns")
        monkeypatch.setenv("EQRES_JSHIS_URL", f"{self.url}/jshis")

    def server_close(self):
        self.closing.set()
        self.shutdown()
        super().server_close()


@pytest.fixture
def services(monkeypatch, tmp_path):
    """Points the product at the stand-ins, with no proxy, an empty cache and no waits."""
    with Services() as server:
        server.use(monkeypatch)
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.delenv("EQRES_OFFLINE", raising=False)
        monkeypatch.setattr(client, "cache_folder", lambda: tmp_path / "cache")
        monkeypatch.setattr(client, "PACE", 0.0)
        monkeypatch.setattr(client, "BACK_OFF", (0.0, 0.0, 0.0))
        yield server
