"""A stand-in for the weather services, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.queries.append(dict(parse_qsl(urlsplit(self.path).query)))
        server.paths.append(urlsplit(self.path).path)
        if server.manner == "silent":
            server.is_over.wait(120)
            return
        self.send_response(server.status)
        self.send_header("Content-Length", len(server.body) + 500 * (server.manner != "whole"))
        self.end_headers()
        self.wfile.write(server.body)
        for _ in range(200 * (server.manner == "trickle")):
            if not server.is_over.wait(0.05):
                self.wfile.write(b" ")

    def log_message(self, *_):
        pass


class StandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.queries, self.paths, self.is_over = [], [], threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"

    def reply(self, body, status=200, manner="whole"):
        """`manner` may also be "cut", "trickle" or "silent"."""
        self.body, self.status, self.manner = body, status, manner
        return self.queries

    def handle_error(self, *_):
        """A client that gives up is what several tests expect."""


@contextmanager
def stand_in():
    with StandIn() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.is_over.set()
            server.shutdown()
