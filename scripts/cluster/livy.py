"""A stand-in for Livy's REST API: the part that sparkmagic and curl use."""

import itertools
import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from .sessions import Batch, Json, Session

KINDS: dict[str, type[Batch]] = {"sessions": Session, "batches": Batch}


class Livy:
    def __init__(self, yarn_url: str) -> None:
        self._yarn_url = yarn_url
        self._numbers = itertools.count()
        self._held: dict[str, dict[str, Batch]] = {kind: {} for kind in KINDS}

    def answer(self, method: str, path: list[str], body: Json) -> tuple[int, Json]:
        """Raises LookupError for what does not exist, and ValueError for a bad request."""
        held = self._held[path[0]]
        if len(path) == 1 and method == "POST":
            return 201, self._create(path[0], body).describe()
        if len(path) == 1:
            listed = [each.describe() for each in list(held.values())]
            return 200, {"from": 0, "total": len(listed), "sessions": listed}
        app = held[path[1]]
        match method, path[2:], app:
            case "GET", [] | ["state"], _:
                return 200, app.describe()
            case "GET", ["log"], _:
                return 200, {"id": app.id, "from": 0, "total": len(app.log), "log": app.log}
            case "DELETE", [], _:
                held.pop(path[1]).stop()
                return 200, {"msg": "deleted"}
            case "POST", ["statements"], Session():
                return 201, app.add_statement(body["code"])
            case "GET", ["statements", number], Session():
                return 200, app.statements[int(number)]
        raise LookupError("/".join(path))

    def _create(self, kind: str, request: Json) -> Batch:
        for field in request.keys() - KINDS[kind].FIELDS:
            raise ValueError(f'Unrecognized field "{field}"')
        if kind == "batches" and "file" not in request:
            raise ValueError("requirement failed: File is required.")
        if kind == "sessions" and request.get("kind") not in ("pyspark", "spark"):
            raise ValueError("This stand-in runs only the kinds pyspark and spark.")
        app = KINDS[kind](next(self._numbers), request, self._yarn_url)
        self._held[kind][str(app.id)] = app
        app.start()
        return app


def serve(port: int, livy: Livy) -> None:
    class Handler(BaseHTTPRequestHandler):
        def _respond(self) -> None:
            status, reply = self._answer()
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        def _answer(self) -> tuple[int, Json]:
            text = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            # It runs whatever code it is sent, so no web page may reach it through a browser.
            if "Origin" in self.headers:
                return 403, {"msg": "Requests from web pages are refused."}
            try:
                path = urlsplit(self.path).path.strip("/").split("/")
                return livy.answer(self.command, path, dict(json.loads(text or "{}")))
            except LookupError as error:
                return 404, {"msg": f"{error} not found."}
            except (ValueError, TypeError) as error:
                return 400, {"msg": str(error)}

        do_GET = do_POST = do_DELETE = _respond

    ThreadingHTTPServer(("127.0.0.1", port), Handler).serve_forever()


if __name__ == "__main__":
    serve(int(sys.argv[1]), Livy(sys.argv[2]))
