"""Fetching through the system's proxy and certificates. JSON is paced, retried, and cached on disk."""

from __future__ import annotations

import hashlib
import http.client
import json
import os
import ssl
import time
import urllib.error
import urllib.request
import uuid
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import truststore

from eqres_xl import __version__
from eqres_xl.compute import Progress
from eqres_xl.folders import cache_folder
from eqres_xl.inputs.online import messages
from eqres_xl.inputs.online.replies import LookupFailed, Reply
from eqres_xl.spec.text import Text
from eqres_xl.tables.limits import MAX_FILE_BYTES

PACE = 0.5  # seconds between two calls to one host
TIME_OUT = 20.0
BACK_OFF = (2.0, 8.0, 30.0)  # seconds before each further try
_LONGEST_WAIT = 60.0  # that a Retry-After header may ask for
_FAILURES_TO_GIVE_UP = 2  # look-ups in a row at one host
_CACHE_DAYS = 180
_MAX_BYTES = 10 << 20
_TICK = 0.1  # seconds between the chances to cancel a wait
# What parsing a reply, or extracting from it, raises when it is garbled.
_GARBLED = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)


class _TryAgain(LookupFailed):
    """A failure that may pass. It is tried again up to `retries` times, at least `wait` seconds apart."""

    def __init__(self, reason: Text, *, wait: float = 0.0, retries: int = len(BACK_OFF)) -> None:
        super().__init__(reason)
        self.wait = wait
        self.retries = retries


class Client:
    """Fetches JSON for one run. It gives up on a host whose look-ups keep failing."""

    def __init__(self) -> None:
        self._opener: urllib.request.OpenerDirector | None = None
        self._last_call: dict[str, float] = {}
        self._failures: Counter[str] = Counter()
        self._last_reason: dict[str, Text] = {}

    def get(self, url: str, extract: Callable[[Any], Any], tick: Callable[[], None]) -> Reply:
        """Return what `extract` takes from the JSON at `url`, with None for a 404. Raise LookupFailed.

        `extract` raises ValueError, TypeError, LookupError or AttributeError for a garbled reply. `tick` is
        called while waiting, so that the user can cancel.
        """
        cached = _read_cache(url, extract)
        if cached:
            return cached
        _check_allowed()
        host = urlsplit(url).netloc
        if self._failures[host] >= _FAILURES_TO_GIVE_UP:
            raise LookupFailed(self._last_reason[host])
        try:
            reply = self._with_retries(url, extract, tick)
        except LookupFailed as failure:
            self._failures[host] += 1
            self._last_reason[host] = failure.reason
            raise
        self._failures[host] = 0
        return reply

    def _with_retries(self, url: str, extract: Callable[[Any], Any], tick: Callable[[], None]) -> Reply:
        host = urlsplit(url).netloc
        attempt = 0
        while True:
            _wait(self._last_call.get(host, -PACE) + PACE - time.monotonic(), tick)
            try:
                return self._once(url, extract)
            except _TryAgain as failure:
                if attempt >= failure.retries:
                    raise
                _wait(max(BACK_OFF[attempt], min(failure.wait, _LONGEST_WAIT)), tick)
                attempt += 1
            finally:
                self._last_call[host] = time.monotonic()

    def _once(self, url: str, extract: Callable[[Any], Any]) -> Reply:
        body = self._download(url)
        if body is None:
            return Reply(None, date.today())
        try:
            document = json.loads(body)
            reply = Reply(extract(document), date.today())
        except _GARBLED:
            raise _TryAgain(messages.GARBLED, retries=1) from None
        _write_cache(url, document, reply.fetched)
        return reply

    def _download(self, url: str) -> bytes | None:
        self._opener = self._opener or _opener()
        return _fetch(self._opener, url, _read_body)


def download_file(url: str, progress: Progress) -> bytes:
    """Download a large file, without caching it. Raise LookupFailed."""

    def body(response: http.client.HTTPResponse) -> bytes:
        data = bytearray()
        size = response.length or 0
        while chunk := response.read(1 << 18):
            data += chunk
            if len(data) > MAX_FILE_BYTES:
                raise LookupFailed(messages.GARBLED)
            progress(len(data), max(size, len(data)))
        if len(data) < size:
            raise http.client.IncompleteRead(b"")
        return bytes(data)

    _check_allowed()
    data = _fetch(_opener(), url, body)
    if data is None:
        raise LookupFailed(messages.HTTP_ERROR.format(status=404))
    return data


def _check_allowed() -> None:
    if os.environ.get("EQRES_OFFLINE", "0") not in ("", "0"):
        raise LookupFailed(messages.FORBIDDEN_HERE)


def _fetch(
    opener: urllib.request.OpenerDirector, url: str, read: Callable[[http.client.HTTPResponse], bytes]
) -> bytes | None:
    """Return what `read` takes from the response, or None for a 404."""
    try:
        with opener.open(url, timeout=TIME_OUT) as response:
            return read(response)
    except urllib.error.HTTPError as error:
        with error:
            if error.code == 404:
                return None
            raise _http_failure(error.code, error.headers.get("Retry-After", "")) from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        raise _connection_failure(cause) from None


def _opener() -> urllib.request.OpenerDirector:
    """Return an opener for HTTP and HTTPS alone. The proxy is the environment's, or else the system's."""
    opener = urllib.request.OpenerDirector()
    opener.addheaders = [("User-Agent", f"EQRES-XL/{__version__}"), ("Accept", "application/json, */*")]
    for handler in (
        urllib.request.ProxyHandler(),
        urllib.request.UnknownHandler(),
        urllib.request.HTTPHandler(),
        urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.HTTPRedirectHandler(),
        urllib.request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    return opener


def _read_body(response: http.client.HTTPResponse) -> bytes:
    """Read a reply. The time-out covers the whole of it, so that a trickle cannot hold the run."""
    body = bytearray()
    deadline = time.monotonic() + TIME_OUT
    while len(body) <= _MAX_BYTES:
        chunk = response.read1(1 << 16)
        if not chunk:
            break
        body += chunk
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _http_failure(status: int, retry_after: str) -> LookupFailed:
    wait = float(retry_after) if retry_after.isdecimal() else 0.0
    if status in (403, 429):
        return _TryAgain(messages.REFUSED.format(status=status), wait=wait)
    if status == 407:
        return LookupFailed(messages.PROXY_SIGN_IN)
    reason = messages.HTTP_ERROR.format(status=status)
    if status >= 500:
        return _TryAgain(reason, wait=wait)
    return LookupFailed(reason)


def _connection_failure(cause: object) -> LookupFailed:
    if isinstance(cause, ssl.SSLCertVerificationError):
        return LookupFailed(messages.UNTRUSTED)
    if isinstance(cause, TimeoutError):
        return _TryAgain(messages.TIMED_OUT, retries=1)
    if str(cause).startswith("Tunnel connection failed: 407"):
        return LookupFailed(messages.PROXY_SIGN_IN)
    return _TryAgain(messages.NO_CONNECTION, retries=1)


def _wait(seconds: float, tick: Callable[[], None]) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        tick()
        time.sleep(min(left, _TICK))


def _cache_file(url: str) -> Path:
    return cache_folder() / "online" / f"{hashlib.sha256(url.encode()).hexdigest()[:32]}.json"


def _read_cache(url: str, extract: Callable[[Any], Any]) -> Reply | None:
    try:
        entry = json.loads(_cache_file(url).read_bytes())
        reply = Reply(extract(entry["document"]), date.fromisoformat(entry["fetched"]))
    except (OSError, *_GARBLED):
        return None
    age = (date.today() - reply.fetched).days
    return reply if 0 <= age <= _CACHE_DAYS else None


def _write_cache(url: str, document: Any, fetched: date) -> None:
    """A cache that cannot be written only costs another call."""
    path = _cache_file(url)
    partial = path.with_suffix(f".{uuid.uuid4().hex}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        entry = {"fetched": fetched.isoformat(), "document": document}
        partial.write_text(json.dumps(entry), encoding="ascii")
        partial.replace(path)
    with suppress(OSError):
        partial.unlink(missing_ok=True)
