"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import io
import os
import sys


def _steady_streams() -> None:
    """Give every standard stream somewhere to go, and let none fail on a character."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        stream = getattr(sys, name)
        if stream is None:
            # Left closed, its number would go to the next file opened: a session, or an instrument.
            setattr(sys, name, open(os.devnull, "w" if number else "r"))  # noqa: SIM115
        elif number and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def _leave_garbage() -> None:
    """A look-up is soon over, and need not spend any of its time searching for garbage."""
    gc.disable()
    atexit.register(gc.freeze)


def _unraisable(event: "sys.UnraisableHookArgs") -> None:
    """Ctrl-C may land in a finaliser while a finished command clears up. That is no fault."""
    if not issubclass(event.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(event)


def _expanded(word: str) -> list[str]:
    """Windows shells leave file names for the program to expand. typer would expand every word,
    and so make a folder of the note `~23 °C`, and `pa$word` of the password `pa$$word`."""
    import glob
    import re

    if folder := re.match(r"(~|%\w+%|\$\w+)(?=[\\/])", word):
        word = os.path.expanduser(os.path.expandvars(folder[0])) + word[folder.end() :]
    is_pattern = re.search(r"[*?]", word) and re.search(r"[.\\/]", word)
    return (sorted(glob.glob(word, recursive=True)) if is_pattern else []) or [word]


def main() -> None:
    """The `benchfuse` program."""
    if sys.argv[1:2] == ["spec"]:
        _leave_garbage()
    from .app import app

    _steady_streams()
    sys.unraisablehook = _unraisable
    words = sys.argv[1:]
    if sys.platform == "win32":
        words = [each for word in words for each in _expanded(word)]
    app(words)
