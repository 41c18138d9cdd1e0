"""Spells out the abbreviations that a page uses, once."""

import re
from collections.abc import Iterable

from .blocks import Block, Heading, Table

TERMS = {
    "MPE": "maximum permissible error",
    "IF&PA": "interval fusion with preference aggregation",
}


def definitions(terms: Iterable[str]) -> str:
    return " ".join(f"{term} is {TERMS[term]}." for term in terms)


def used_in(text: str) -> list[str]:
    return [term for term in TERMS if re.search(rf"\b{term}s?\b", text)]


def _words(block: Block) -> str:
    if isinstance(block, Table):
        rows = (row if isinstance(row, str) else " ".join(row) for row in block.rows)
        return " ".join((*block.headings, *rows))
    return block.text if isinstance(block, Heading) else block


def spelt_out(blocks: Iterable[Block]) -> list[Block]:
    """A page, with the definitions that it needs at its end."""
    page = list(blocks)
    return [*page, *(definitions([each]) for each in used_in(" ".join(map(_words, page))))]
