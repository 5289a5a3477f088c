"""A loopback proxy that spoils requests as scripted."""

import http.client
import json
import threading
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.keys.append(self.headers["Idempotency-Key"])
        fault = self.server.faults.pop(0) if self.server.faults else "pass"
        if isinstance(fault, int):
            return self.reply(fault, b"<p>A page from a proxy</p>")
        with closing(http.client.HTTPConnection(self.server.upstream)) as upstream:
            upstream.request("POST", self.path, body, dict(self.headers))
            response = upstream.getresponse()
            answer = json.load(response)
        if fault != "drop":
            self.reply(response.status, json.dumps(answer | (fault if isinstance(fault, dict) else {})).encode())

    def reply(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def flaky_proxy(upstream):
    """Each of `faults` meets one request: "pass", "drop" its answer, a status, or fields to lay over the answer."""
    with HTTPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.upstream, proxy.url = upstream.removeprefix("http://"), f"http://127.0.0.1:{proxy.server_port}"
        proxy.faults, proxy.keys = [], []
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
