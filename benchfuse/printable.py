"""Users' text, made safe for a terminal."""

import unicodedata


def printable(text: str) -> str:
    """Users' text with nothing left in it that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() else " " if each.isspace() else _escape(each) for each in text
    )


def _escape(character: str) -> str:
    return character if unicodedata.category(character) == "Cn" else ascii(character)[1:-1]
