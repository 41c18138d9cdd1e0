"""The encoding of text that does not state one."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = rb"[\x85\x91-\x97\xa0\xab\xb0\xb1\xb5\xb7\xb9\xbb]"
_WESTERN_RUN = re.compile(rb"[\x80\x84-\xff]|[\xdf-\xff]{2}|\xb0[\xc0-\xff]|" + _SIGNS + b"{2}")
"""What stands between ASCII in cp1252: one character, two small letters, or a pair such as ±µ."""
_RUSSIAN_VOWEL = re.compile("[аеиоуыэюяАЕИОУЫЭЮЯВ]".encode("cp1251"))
_CYRILLIC_WORD = re.compile(r"[^\W\d_][а-яёієїґў]*|[А-ЯЁІЄЇҐЎ]+[а-я]?|[мкн]{1,2}[А-Я][а-я]?")
_ASIAN = {
    "gbk": re.compile(rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "cp949": re.compile(rb"[\xa1-\xa3\xa5\xa7\xb0-\xc8][\xa1-\xfe]"),
}
"""The codes of signs and of everyday letters: GB 2312's and JIS X 0208's level 1, and Hangul."""


def detect_encoding(data: bytes) -> str:
    """The encoding of text that was saved by an editor or a spreadsheet."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Only names and signs depend on the choice, since all of these agree on digits.

    A table has too few letters for charset-normalizer, which misreads even a lone µV or °C. So it
    decides only what these rules leave open.
    """
    lines = b"\n".join(each for each in data[: 1 << 20].splitlines() if not each.isascii())
    usual = "cp1251" if _has_whole_words(lines) else "cp1252"
    if usual == "cp1252" and all(map(_WESTERN_RUN.fullmatch, re.findall(rb"[\x80-\xff]+", lines))):
        return usual
    asian = [page for page in _ASIAN if _is_everyday(lines, page)]
    if usual == "cp1251" and _is_cyrillic(lines) and (not asian or _RUSSIAN_VOWEL.search(lines)):
        return usual
    from charset_normalizer import from_bytes

    pages = asian or [usual, *_ASIAN]
    best = from_bytes(lines, cp_isolation=pages).best()
    return best.encoding if best else pages[0]


def _has_whole_words(lines: bytes) -> bool:
    """Whether most letters above ASCII make words of their own, as accented ones do not."""
    alone = among_ascii = 0
    for word in re.findall(rb"[A-Za-z\xc0-\xff]+", lines):
        high = sum(byte > 127 for byte in word)
        if high < len(word):
            among_ascii += high
        elif word.decode("cp1252") not in ("à", "×", "Ø"):
            alone += high
    return alone > among_ascii


def _is_cyrillic(lines: bytes) -> bool:
    """Whether cp1251 makes words of nearly all, with their capitals where words have them."""
    runs = re.findall(r"[^\0-\x7f]+", lines.decode("cp1251", "replace"))
    words = [word for run in runs if (word := run.strip("«»„“”–—…№°±µ\xa0"))]
    return 5 * sum(not _CYRILLIC_WORD.fullmatch(word) for word in words) <= len(words) - 1


def _is_everyday(lines: bytes, page: str) -> bool:
    """Whether an East Asian code page makes only everyday characters of the text."""
    try:
        letters = set(re.sub(r"[\0-\x7f]+", "", lines.decode(page)))
        return all(_ASIAN[page].fullmatch(letter.encode(page)) for letter in letters)
    except UnicodeError:
        return False
