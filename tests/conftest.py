import contextlib
import ctypes
import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from unittest import SkipTest

import pytest
from hypothesis import settings

from benchfuse.cli.app import app
from benchfuse_sim.ports import PtyPort
from benchmarks.served import serve

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")
# The manual plots through pyplot, which would start a window system where there is one.
os.environ["MPLBACKEND"] = "agg"


class _NoWorkbooks:
    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        pytest.skip("Wine 8 lacks bcryptprimitives.dll, which the reader of workbooks needs")


# Under Wine, only the tests that go as far as reading a workbook are skipped.
if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
    try:
        import python_calamine  # noqa: F401
    except ImportError:
        sys.modules["python_calamine"] = SimpleNamespace(CalamineWorkbook=_NoWorkbooks())


def pytest_collection_modifyitems(items):
    for item in items:
        if sys.platform == "win32" and (mark := item.get_closest_marker("posix")):
            reason = mark.kwargs.get("reason", "needs POSIX signals, terminals or process limits")
            item.add_marker(pytest.mark.skip(reason=reason))


def _no_pty(port):
    # The simulator's thread hands on only an Exception, which pytest's own skip is not.
    raise SkipTest('Windows has no pseudo-terminal for link = "pty"')


@pytest.fixture(autouse=True, scope="session")
def _own_settings(tmp_path_factory):
    """Neither the user's specs nor the size of their terminal may reach a test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BENCHFUSE_SPECS", str(tmp_path_factory.mktemp("specs")))
        patch.setenv("COLUMNS", "80")
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        for name in ("FORCE_COLOR", "GITHUB_ACTIONS", "PY_COLORS"):
            patch.delenv(name, raising=False)
        if sys.platform == "win32":
            patch.setattr(PtyPort, "open", _no_pty)
        yield


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("BENCHFUSE_REFERENCE_DATA")
    if not folder:
        pytest.skip("BENCHFUSE_REFERENCE_DATA names no folder of other people's data")
    return Path(folder)


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def prose(self):
        return " ".join(self.out.split())

    def refused(self, *words):
        """Whether it ended in one message that has all these words."""
        single = self.err.startswith("benchfuse: ") and self.err.count("\n") == 1
        return self.status == 2 and not self.out and single and all(w in self.err for w in words)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as ended:
            app([str(each) for each in arguments], prog_name="benchfuse")
        return Ran(ended.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def bench(tmp_path):
    """Serves a simulated bench, for real processes to use."""
    with contextlib.ExitStack() as stack:
        yield lambda definition, *pace: stack.enter_context(serve(definition, tmp_path, *pace))
