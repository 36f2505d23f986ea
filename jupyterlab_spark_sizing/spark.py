from .errors import ClusterError
from .replies import Json, at, list_at, masked, only, text_at
from .service import Service

_LIVY_PAGE = 100
_MOST_SESSIONS = 20_000
_RUNS_LISTED = 50
_PLANS_A_PAGE = 50
#: A stack trace for each stage, which would be most of the reply.
_UNUSED_FIELDS = ("details", "accumulatorUpdates", "rddIds", "executorLogs", "attributes")


class Spark:
    """Livy's sessions, and Spark's REST API for a live application or a finished one."""

    def __init__(self, livy: Service, history: Service, yarn: Service, gateway: str) -> None:
        self._livy = livy
        self._history = history
        self._yarn = yarn
        self._gateway = gateway

    def sessions(self) -> Json:
        """Lists them, since reading one would renew its heartbeat. Their settings may be secret."""
        found: dict[str, Json] = {}
        for start in range(0, _MOST_SESSIONS, _LIVY_PAGE):
            reply = self._livy.call("/sessions", {"from": start, "size": _LIVY_PAGE})
            known = len(found)
            for each in list_at(reply, "sessions"):
                found[text_at(each, "id")] = only(each, "id", "appId", "state")
            total = at(reply, "total")
            if len(found) == known or not isinstance(total, int) or len(found) >= total:
                break
        return {"sessions": list(found.values())}

    def version(self) -> object:
        return self._history.call("/api/v1/version")

    def runs(self) -> Json:
        return {
            "items": list_at(self._history.call("/api/v1/applications", {"limit": _RUNS_LISTED}))
        }

    def run(self, app_id: str) -> Json:
        """Says where the application is to be read: from its driver while that lives."""
        try:
            return {"source": "live", "application": self._read("live", app_id, "")}
        except ClusterError as error:
            if error.code == "login" or not self._history.urls:
                raise
        return {"source": "history", "application": self._read("history", app_id, "")}

    def environment(self, source: str, run: str) -> Json:
        pairs = list_at(self._read(source, run, "/environment"), "sparkProperties")
        return {"properties": masked(dict(pair for pair in pairs if isinstance(pair, list)))}

    def listing(self, source: str, run: str, name: str) -> Json:
        items = [
            each for each in list_at(self._read(source, run, f"/{name}")) if isinstance(each, dict)
        ]
        return {
            "items": [{k: v for k, v in each.items() if k not in _UNUSED_FIELDS} for each in items]
        }

    def plans(self, source: str, run: str, offset: str) -> Json:
        query = {"offset": offset, "length": str(_PLANS_A_PAGE), "planDescription": "true"}
        return {"items": list_at(self._read(source, run, "/sql", query))}

    def task_summary(self, source: str, run: str, stage: str, attempt: str) -> object:
        # Spark's own quantiles stop short of the slowest task.
        query = {"quantiles": "0.0,0.25,0.5,0.75,1.0"}
        return self._read(source, run, f"/stages/{stage}/{attempt}/taskSummary", query)

    def _read(
        self, source: str, run: str, path: str, query: dict[str, str] | None = None
    ) -> object:
        """`run` is an application's id, and after a slash its attempt, if it has attempts."""
        path = f"/api/v1/applications/{run}{path}"
        if source == "history":
            return self._history.call(path, query)
        proxy = f"{self._gateway}/yarnui/hn" if self._gateway else self._yarn.find()
        return self._yarn.send(f"{proxy}/proxy/{run.partition('/')[0]}{path}", query)
