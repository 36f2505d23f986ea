"""Spark Sizing: a JupyterLab sidebar that sizes executors so that every one fits."""


def _jupyter_labextension_paths() -> list[dict[str, str]]:
    return [{"src": "labextension", "dest": "jupyterlab-spark-sizing"}]
