"""Numerals in solid blocks. Textual's own are drawn in thin lines, too faint from two metres."""

from functools import cache

# Five rows of pixels for each character.
_FONT = {
    "0": "### #.# #.# #.# ###",
    "1": ".#. ##. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# .## ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
    "-": "... ... ### ... ...",
    ".": ". . . . #",
    "e": "### #.. ##. #.. ###",
    "V": "#.# #.# #.# #.# .#.",
    "A": ".#. #.# ### #.# #.#",
    "Ω": ".###. #...# #...# .#.#. ##.##",
    "p": "... ### #.# ### #..",
    "n": "... ... ##. #.# #.#",
    "µ": "... #.# #.# ### #..",
    "m": "..... ..... ####. #.#.# #.#.#",
    "k": "#.. #.. #.# ##. #.#",
    "M": "#...# ##.## #.#.# #...# #...#",
    "G": "#### #... #.## #..# ####",
    "?": "### ..# .## ... .#.",
    " ": ". . . . .",
}
_BLOCKS = {"..": " ", ".#": "▄", "#.": "▀", "##": "█"}
"""For a pixel and the one below it."""
SCALES = (4, 3, 2, 1)


def height(scale: int) -> int:
    return (5 * scale + 1) // 2


@cache
def _glyph(character: str, scale: int) -> list[str]:
    rows = _FONT.get(character, _FONT[" "]).split()
    pixels = ["".join(pixel * scale for pixel in row) for row in rows for _ in range(scale)]
    pixels.append("." * len(pixels[0]))
    return [
        "".join(_BLOCKS[top + bottom] for top, bottom in zip(*pair, strict=True))
        for pair in zip(pixels[::2], pixels[1::2], strict=False)
    ]


def large(text: str, scale: int) -> list[str]:
    """Text whose pixels are `scale` columns wide and half as many rows high.

    The large digits leave out a sign that they have no glyph for.
    """
    gap = " " * ((scale + 1) // 2)
    return [gap.join(row) for row in zip(*(_glyph(each, scale) for each in text), strict=True)]
