"""Fonts and paragraphs for the PDF. Users' text stays text, in any alphabet that they have."""

from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.lib.colors import Color, HexColor, black
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from ...errors import InputError
from ...printable import printable

PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
INK, ALARM, RULE, SHADE = (HexColor(each) for each in ("#1b3a5c", "#b3261e", "#b9c2cc", "#eef2f6"))
_VIEWER_FONTS = {
    "STSong-Light": "gb2312",
    "HeiseiMin-W3": "shift_jis",
    "HYSMyeongJo-Medium": "euc_kr",
}
"""East Asian fonts that a PDF viewer supplies, each with an encoding that has the same letters."""
_RIGHT_TO_LEFT = range(0x590, 0x900)


@cache
def _letters() -> frozenset[int]:
    """Registers DejaVu, which comes with matplotlib, and returns what both weights have."""
    package = find_spec("matplotlib")
    assert package
    assert package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (PLAIN, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    both = frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)
    return both - frozenset(_RIGHT_TO_LEFT)


@cache
def _font_for(letter: str) -> str:
    if ord(letter) in _letters():
        return ""
    for name, encoding in _VIEWER_FONTS.items():
        if letter.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    raise InputError(
        f"the PDF's fonts cannot show {letter!r} (U+{ord(letter):04X}); spell it in other letters, "
        "or write the certificate as .xml"
    )


def _marked_up(line: str) -> str:
    runs = ((font, escape("".join(run))) for font, run in groupby(printable(line), _font_for))
    return "".join(f'<font name="{font}">{run}</font>' if font else run for font, run in runs)


def paragraph(
    text: str, size: float = 8.5, *, bold: bool = False, colour: Color = black, **more: object
) -> Paragraph:
    _letters()
    style = ParagraphStyle(
        "", fontName=BOLD if bold else PLAIN, fontSize=size, leading=1.35 * size, textColor=colour
    )
    vars(style).update(more)
    lines = text.replace("\t", " ").strip().splitlines()
    return Paragraph("<br/>".join(map(_marked_up, lines)), style)
