"""Numerals in solid blocks. Textual's own are drawn in thin lines, too faint from two metres."""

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


def large(text: str, scale: int) -> list[str]:
    """Text whose pixels are `scale` columns wide and half as many rows high.

    The large digits leave out a sign that they have no glyph for.
    """
    glyphs = [_FONT.get(each, _FONT[" "]).split() for each in text]
    gap = "." * ((scale + 1) // 2)
    pixels = [
        gap.join("".join(pixel * scale for pixel in glyph[row]) for glyph in glyphs)
        for row in range(5)
        for _ in range(scale)
    ]
    pixels.append("." * len(pixels[0]))
    return [
        "".join(_BLOCKS[top + bottom] for top, bottom in zip(*pair, strict=True))
        for pair in zip(pixels[::2], pixels[1::2], strict=False)
    ]
