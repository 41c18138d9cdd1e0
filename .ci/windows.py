"""Runs tests with a Windows Python, under Wine, against the built wheel.

windows.py              collects the whole suite, and runs the tests in CHOSEN
windows.py ARGUMENTS    runs pytest with these arguments instead
windows.py --install    only downloads and installs
"""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv-windows"
PYTHON = HOME / "python"
PACKAGES = PYTHON / "Lib" / "site-packages"
VERSION = "3.11"

CHOSEN = ["tests/test_windows.py", "tests/fusion", "tests/session", "tests/spec", "tests/tables"]
# Wine 8 lacks a function that numpy 2.4 calls.
PINNED = ["numpy==2.0.2", "scipy==1.13.1"]
# pip reads a dependency's conditions for the system that it runs on, and so would miss these.
WINDOWS_ONLY = ["colorama", "tzdata"]
LINTERS = re.compile(r"import-linter|mypy|ruff|types-.*|.*-stubs")
WINE = {
    "WINEPREFIX": str(HOME / "wine"),
    "WINEDEBUG": "-all",
    # Wine would offer to download Mono and Gecko, and add itself to the desktop's menus.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    "DISPLAY": "",
    "WAYLAND_DISPLAY": "",
    # Without bytecode, each of the many processes would compile its libraries anew.
    "PYTHONDONTWRITEBYTECODE": "",
}


def run(*command: object) -> None:
    subprocess.run([str(each) for each in command], check=True)


def pip(*arguments: object) -> None:
    run(sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def install(target: Path, *arguments: object) -> None:
    windows = ("--platform", "win_amd64", "--python-version", VERSION, "--only-binary", ":all:")
    pip("install", *windows, "--no-compile", "--no-warn-conflicts", "--target", target, *arguments)


def let_pyserial_import() -> None:
    """Wine 8 lacks a call that only renumbers an error. pyserial looks it up as it is imported,
    and without pyserial there would be no `init`, and no GPIB in pyvisa-py."""
    module = PACKAGES / "serial" / "tools" / "list_ports_windows.py"
    text = module.read_bytes()
    module.write_bytes(text.replace(b"cfgmgr32.CM_MapCrToWin32Err", b"lambda _, usual: usual"))


def install_python() -> None:
    """With every dependency. It is kept for as long as their list stays the same."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    tools = [each for each in project["optional-dependencies"]["dev"] if not LINTERS.match(each)]
    wanted = [*project["dependencies"], *tools, *PINNED, *WINDOWS_ONLY]
    stamp, listed = PYTHON / "installed.txt", "\n".join([VERSION, *wanted])
    if stamp.exists() and stamp.read_text() == listed:
        return
    shutil.rmtree(PYTHON, ignore_errors=True)
    channel = ("--platform", "win-64", "--override-channels", "--channel", "conda-forge")
    run("micromamba", "create", "--yes", "--quiet", *channel, "-p", PYTHON, f"python={VERSION}")
    # micromamba puts pip in a Unix lib/, which to Windows has the same name as Lib/.
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)
    with tempfile.TemporaryDirectory() as wheels:
        # odfpy is published only as source, which pip does not install for another system.
        pip("wheel", "--no-deps", "--wheel-dir", wheels, "odfpy")
        install(PACKAGES, "--find-links", wheels, *wanted)
    let_pyserial_import()
    # The clone comes last: it gives the tests their helpers, and the wheel gives them benchfuse.
    (PACKAGES / "benchfuse.pth").write_text("../../../wheel\n../../../..\n")
    stamp.write_text(listed)


def install_wheel() -> None:
    """Built from a copy, as setuptools would put in whatever an earlier build has left."""
    shutil.rmtree(HOME / "wheel", ignore_errors=True)
    with tempfile.TemporaryDirectory() as source:
        for name in ("benchfuse", "drivers", "sim", "specs"):
            shutil.copytree(ROOT / name, Path(source, name))
        for name in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, source)
        install(HOME / "wheel", "--no-deps", source)


@contextlib.contextmanager
def wine() -> Iterator[Callable[..., object]]:
    """Gives a way to run pytest under Wine, and leaves nothing of Wine running."""
    own = ("-o", "pythonpath=", "-o", f"cache_dir={HOME.name}/pytest")
    command = ("wine", PYTHON / "python.exe", "-P", "-m", "pytest", *own)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Python under Wine does not start if a standard stream is a file or is closed. Pipes do.
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as relay:
        streams = {"input": b"", "stdout": relay.stdin, "stderr": relay.stdin}
        try:
            yield lambda *arguments: subprocess.run([*command, *arguments], check=True, **streams)
        finally:
            # These reach only the server of our own WINEPREFIX.
            subprocess.run(["wineserver", "--kill"], check=False)
            subprocess.run(["wineserver", "--wait"], check=False)


def main(arguments: list[str]) -> None:
    if missing := [each for each in ("wine", "micromamba") if not shutil.which(each)]:
        sys.exit(f"The Windows tests need {' and '.join(missing)} on the PATH.")
    os.chdir(ROOT)
    os.environ.update(WINE)
    install_python()
    install_wheel()
    if arguments == ["--install"]:
        return
    with wine() as pytest:
        if arguments:
            pytest(*arguments)
        else:
            pytest("--collect-only", "-qqq")
            pytest("--numprocesses", "2", "--dist", "worksteal", *CHOSEN)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
