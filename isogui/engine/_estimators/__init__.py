"""The estimators. Each is a `Curve` in a folder of its own, with a line in `catalog`."""
