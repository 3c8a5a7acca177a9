"""Serves a search box on localhost: python serve.py DICT [PORT]"""

import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import strawl

dictionary = strawl.Dictionary.open(sys.argv[1])
page = Path(__file__).with_name("index.html").read_bytes()


def answer(parameters: dict[str, str]) -> dict[str, Any]:
    """The parameter `q` is what has been typed. Any other, such as `country=US`, is a filter."""
    text = parameters.pop("q", "")
    return {"suggestions": dictionary.suggest(text, 8, where=parameters)}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        url = urlsplit(self.path)
        if url.path == "/":
            self.reply(200, "text/html; charset=utf-8", page)
        elif url.path == "/suggest":
            try:
                self.reply(200, "application/json", json.dumps(answer(dict(parse_qsl(url.query)))).encode())
            except ValueError as error:
                self.reply(400, "application/json", json.dumps({"error": str(error)}).encode())
        else:
            self.send_error(404)

    def reply(self, status: int, content_type: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.end_headers()
        self.wfile.write(body)


server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[2]) if len(sys.argv) > 2 else 8000), Handler)
print(f"Open http://127.0.0.1:{server.server_port}/", flush=True)
server.serve_forever()
