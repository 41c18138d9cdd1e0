"""The live screen on a real terminal: how soon it shows a reading, and what it costs."""

import os
import select
import socket
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from .served import Served, serve
from .terminal import Terminal
from .timing import Figure

_MODELS = ("M838", "DT9205A", "UT61E", "V7-38M", "MY-68", "Leader 856")
_A_DAY = 6 * 2 * 86_400


def _definition(meters: int) -> str:
    noisy = (f'[[meters]]\nmodel = "{model}"\nnoise_digits = 1' for model in _MODELS[:meters])
    return "\n".join(["volts = 9.4", *noisy])


def _watch(terminal: Terminal, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        if select.select([terminal.near], [], [], left)[0]:
            os.read(terminal.near, 1 << 16)


def _delays(bench: Served) -> Iterator[float]:
    """From the last byte of a sixth meter's reading to its digits reaching the terminal."""
    with socket.create_server(("127.0.0.1", 0)) as server, bench.bench.open("a") as file:
        address = f"socket://127.0.0.1:{server.getsockname()[1]}"
        print(
            f'[[meters]]\nmodel = "856"\ndriver = "text"\naddress = "{address}"',
            file=file,
            flush=True,
        )
        terminal = Terminal(bench, "live")
        with server.accept()[0] as meter:
            for number in range(110):
                shown, heard = f"19.{number:03}".encode(), b""
                meter.sendall(shown + b"\r\n")
                sent = time.perf_counter()
                while number >= 10 and shown not in heard:
                    heard += os.read(terminal.near, 1 << 16)
                if number >= 10:
                    yield time.perf_counter() - sent
                _watch(terminal, 0.43)


def _memory(bench: Served) -> Iterator[float]:
    """Resident MB, as the session grows to as many readings as a day brings."""
    terminal = Terminal(bench, "live", "--out", "day.jsonl")
    terminal.expect("agree")
    process, readings = psutil.Process(terminal.process.pid), 0
    with (bench.folder / "day.jsonl").open("rb") as file:
        while readings < _A_DAY:
            _watch(terminal, 2)
            readings += file.read().count(b'"reading"')
            if readings > _A_DAY / 10:
                yield process.memory_info().rss / 1e6


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, serve(_definition(5), Path(folder), 1) as bench:
        delays = list(_delays(bench))
    detail = f"median {statistics.median(delays) * 1e3:.0f} ms"
    yield Figure("ms for the slowest of 100 readings to be shown", max(delays) * 1e3, 100, detail)

    with tempfile.TemporaryDirectory() as folder, serve(_definition(6), Path(folder), 1) as bench:
        terminal = Terminal(bench, "live")
        terminal.expect("agree")
        process = psutil.Process(terminal.process.pid)
        process.cpu_percent()
        _watch(terminal, 30)
        yield Figure("% of a core for `live` with six meters", process.cpu_percent(), 10)

    with (
        tempfile.TemporaryDirectory() as folder,
        serve(_definition(6), Path(folder), 0.003) as bench,
    ):
        sizes = list(_memory(bench))
    detail = f"{sizes[0]:.0f} MB, then {sizes[-1]:.0f} MB"
    yield Figure(
        "memory after a day's readings / after a tenth", sizes[-1] / sizes[0], 1.05, detail
    )
