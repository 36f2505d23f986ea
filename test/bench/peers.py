"""Reads [nodes, cores, GB] rows as JSON, and prints what each calculator says for them."""

import json
import sys

from scopt import SparkConfOptimizer
from scopt.instances import Instance
from spark_optimizer import optimizer


def scopt(nodes, cores, gb):
    return SparkConfOptimizer(Instance(cores, gb), nodes, "cluster").as_dict()


def spark_optimizer(nodes, cores, gb):
    # It knows only Amazon's node sizes, from a table that we replace.
    optimizer.load_emr_instance = lambda: {"node": {"cpu": cores, "memory": gb}}
    return optimizer.calculate_spark_settings("node", nodes)[0]


rows = json.load(sys.stdin)
peers = {"scopt": scopt, "spark-optimizer": spark_optimizer}
print(json.dumps({name: [peer(*row) for row in rows] for name, peer in peers.items()}))
