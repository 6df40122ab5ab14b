"""The one door from the network: it ends TLS, and passes the recorder's requests to loopback.

A request goes on only once it is all here, so a slow phone holds none of the web server's threads.
No cookie or token passes either way, so nobody can be signed in through it.
"""

import json
import logging
import socket
import ssl
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

import h11

from gaitweb.recorder.arrivals import MOST_BYTES
from gaitweb.web.bodies import FORM_OVERHEAD_BYTES, IN_MEMORY_BYTES, PIECE_BYTES
from gaitweb.web.errors import error_body

logger = logging.getLogger(__name__)

OPEN_PATHS = (b"/record/", b"/static/", b"/phones/gaitweb.crt")
PASSED_IN = {b"accept", b"content-type", b"if-modified-since", b"if-none-match"}
KEPT_BACK = {"connection", "server", "set-cookie", "transfer-encoding"}
HEAD_WITHIN_S = 10  # for the handshake and the headers together
BODY_WITHIN_S = 120  # the recorder gives up sooner, and sends again
MOST_CONNECTIONS, MOST_FROM_ONE_ADDRESS = 100, 24


class Answer(NamedTuple):
    status: int
    headers: list[tuple[str, str]]
    body: bytes


class Door:
    def __init__(self, listener: socket.socket, certificate: Path, web: tuple[str, int]) -> None:
        self.listener, self.web = listener, web
        self.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        self.tls.load_cert_chain(certificate)
        self.callers: Counter[str] = Counter()
        self.lock = threading.Lock()

    def run(self) -> None:
        while True:
            with suppress(ConnectionError):  # the caller left while it waited
                connection, (caller, _) = self.listener.accept()
                if self._admits(caller):
                    arguments = (connection, caller)
                    threading.Thread(target=self._attend, args=arguments, daemon=True).start()
                else:
                    connection.close()

    def _admits(self, caller: str) -> bool:
        with self.lock:
            room = self.callers.total() < MOST_CONNECTIONS
            if room := room and self.callers[caller] < MOST_FROM_ONE_ADDRESS:
                self.callers[caller] += 1
            return room

    def _attend(self, connection: socket.socket, caller: str) -> None:
        deadline = time.monotonic() + HEAD_WITHIN_S
        try:
            connection.settimeout(HEAD_WITHIN_S)
            with connection, self.tls.wrap_socket(connection, server_side=True) as secure:
                exchange = Exchange(secure, deadline)
                exchange.send(self._answer(exchange))
        except (OSError, HTTPException, h11.ProtocolError) as error:
            # A phone that shows its warning hangs up, so this is no news.
            logger.debug("A phone's connection ended (%s)", type(error).__name__)
        finally:
            with self.lock:
                self.callers -= Counter([caller])

    def _answer(self, exchange: "Exchange") -> Answer:
        request = exchange.request()
        if not request.target.startswith(OPEN_PATHS):
            text = b"This address is only for gaitweb's recorder. Scan the clinician's code.\n"
            return Answer(404, [("Content-Type", "text/plain")], text)
        with SpooledTemporaryFile(IN_MEMORY_BYTES) as body:
            if not exchange.copy_body(body, MOST_BYTES + FORM_OVERHEAD_BYTES):
                refusal = error_body("too_large", "This is too large to be a phone's recording.")
                as_json = [("Content-Type", "application/json")]
                return Answer(413, as_json, json.dumps(refusal).encode())
            return self._forward(request, body)

    def _forward(self, request: h11.Request, body: IO[bytes]) -> Answer:
        headers = {name.decode(): value for name, value in request.headers if name in PASSED_IN}
        headers["Content-Length"] = b"%d" % body.tell()
        body.seek(0)
        with closing(HTTPConnection(*self.web, timeout=BODY_WITHIN_S)) as web:
            web.request(request.method.decode(), request.target.decode(), body, headers)
            response = web.getresponse()
            passed = [each for each in response.getheaders() if each[0].lower() not in KEPT_BACK]
            return Answer(response.status, passed, response.read())


class Exchange:
    """One request and its answer. Deadlines are for the whole, so a trickle cannot outlast them."""

    def __init__(self, connection: socket.socket, deadline: float) -> None:
        self.connection, self.deadline = connection, deadline
        self.http = h11.Connection(h11.SERVER)
        self.wants_body = True

    def request(self) -> h11.Request:
        if not isinstance(request := self._next(), h11.Request):
            raise ConnectionAbortedError
        self.deadline = time.monotonic() + BODY_WITHIN_S
        self.wants_body = request.method != b"HEAD"
        return request

    def copy_body(self, body: IO[bytes], most_bytes: int) -> bool:
        while isinstance(piece := self._next(), h11.Data):
            if body.tell() + len(piece.data) > most_bytes:
                return False
            body.write(piece.data)
        return True

    def send(self, answer: Answer) -> None:
        head = h11.Response(
            status_code=answer.status,
            reason=HTTPStatus(answer.status).phrase,
            headers=[*answer.headers, ("Connection", "close")],
        )
        body = h11.Data(answer.body if self.wants_body else b"")
        self.connection.settimeout(BODY_WITHIN_S)
        events: list[Any] = [head, body, h11.EndOfMessage()]
        self.connection.sendall(b"".join(self.http.send(event) for event in events))

    def _next(self) -> Any:
        while (event := self.http.next_event()) is h11.NEED_DATA:
            if (left_s := self.deadline - time.monotonic()) <= 0:
                raise TimeoutError
            self.connection.settimeout(left_s)
            self.http.receive_data(self.connection.recv(PIECE_BYTES))
        return event
