import base64
import json

import pytest
from gateway import PASSWORD, USER, Gateway

pytest_plugins = ["pytest_jupyter.jupyter_server"]


@pytest.fixture
def gateway():
    gateway = Gateway()
    yield gateway
    gateway.stop()


@pytest.fixture
def other():
    """A second host."""
    gateway = Gateway()
    yield gateway
    gateway.stop()


@pytest.fixture
def configure(tmp_path, monkeypatch, gateway):
    """Writes sparkmagic's config.json as HDInsight's instructions do."""
    monkeypatch.setenv("SPARKMAGIC_CONF_DIR", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def write(credentials=None, **rest):
        password = base64.b64encode(PASSWORD.encode()).decode()
        login = {"username": USER, "base64_password": password, "url": f"{gateway.url}/livy"}
        config = {"kernel_python_credentials": {**login, **(credentials or {})}, **rest}
        (tmp_path / "config.json").write_text(json.dumps(config))

    write()
    return write


@pytest.fixture
def options():
    return {}


@pytest.fixture
def server_options():
    return {}


@pytest.fixture
def jp_server_config(configure, options, server_options):
    return {
        "ServerApp": {
            "jpserver_extensions": {
                "jupyterlab_spark_sizing": True,
                "jupyterlab": False,
                "jupyter_lsp": False,
                "jupyter_server_terminals": False,
                "notebook": False,
                "notebook_shim": False,
            },
            "allow_unauthenticated_access": False,
            **server_options,
        },
        "SparkSizing": options,
    }


@pytest.fixture
def ask(jp_fetch):
    async def ask(route, body=None, **more):
        post = {} if body is None else {"method": "POST", "body": json.dumps(body)}
        reply = await jp_fetch("spark-sizing", *route.split("/"), raise_error=False, **post, **more)
        return reply.code, json.loads(reply.body) if reply.body.startswith(b"{") else reply.body

    return ask
