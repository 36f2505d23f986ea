"""A small real cluster on loopback: YARN, Spark and its History Server, behind a stand-in Livy."""
