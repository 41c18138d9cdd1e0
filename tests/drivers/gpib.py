"""Simulated benches with their meters on GPIB."""

import tomllib

from benchfuse.bench.address import parse_adapter

PATIENT = 100
"""Seconds that no test should reach, however busy the computer."""


def on_gpib(*models):
    return [
        f'name = "m{n}"\nmodel = "{each}"\nlink = "gpib"\ntimeout = {PATIENT}'
        for n, each in enumerate(models)
    ]


def alone(model, top=""):
    return f"volts = 5\n{top}\n[[meters]]\n{on_gpib(model)[0]}"


def adapter_of(served):
    return parse_adapter(tomllib.loads(served.bench.read_text())["meters"][0]["adapter"])
