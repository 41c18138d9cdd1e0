"""When two spellings mean one model."""

import re
from collections.abc import Iterable

# Cyrillic capitals that look like Latin ones, as typed on a Russian keyboard.
_LOOKALIKES = str.maketrans("АВЕКМНОРСТУХ", "ABEKMHOPCTYX")
_LONGEST_IDENTITY = 200


def _spelt(name: str) -> str:
    return re.sub("[+＋⁺]", "PLUS", name.upper().translate(_LOOKALIKES))


def model_key(name: str) -> str:
    """A model's name without what varies: case, spaces, hyphens and alphabet.

    A plus sign stays, as a word, since the UT61E+ is another meter than the UT61E.
    """
    return re.sub(r"[\W_]+", "", _spelt(name))


def maker_keys(maker: str) -> set[str]:
    """The keys of `Keysight/Agilent/HP`."""
    return {model_key(each) for each in maker.split("/")} - {""}


def phrases(identity: str, prefixes: Iterable[str]) -> set[str]:
    """The key of each run of whole words, also without a prefix that is joined to it."""
    joined = re.sub(r"[\W_]+(?=PLUS)", "", _spelt(identity[:_LONGEST_IDENTITY]))
    words = re.findall(r"[^\W_]+", joined)
    runs = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
    return runs | {run.removeprefix(prefix) for prefix in prefixes for run in runs}


def new_command(model: str) -> str:
    """The command that adds a model, quoted so that any shell takes it as it stands."""
    if not re.fullmatch(r"\w[\w +./-]{0,40}", model):
        model = "MODEL"
    return f'benchfuse spec new "{model}"' if " " in model else f"benchfuse spec new {model}"
