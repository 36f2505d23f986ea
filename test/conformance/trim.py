"""Gives recorded ResourceManager replies to our server's reader, a cluster per line."""

import json
import sys
from types import SimpleNamespace

from jupyterlab_spark_sizing.yarn import Yarn

for line in sys.stdin:
    replies = json.loads(line)
    yarn = Yarn(SimpleNamespace(call=lambda path, *_, replies=replies: replies[path]), "")
    snapshot = {"metrics": yarn.metrics(), "scheduler": yarn.scheduler()}
    routes = {"yarn/snapshot": snapshot | yarn.nodes() | yarn.apps(), "yarn/conf": yarn.conf()}
    print(json.dumps(routes), flush=True)
