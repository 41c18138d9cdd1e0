"""Each of our rules is kept only while charset-normalizer alone does worse without it."""

import pytest
from charset_normalizer import from_bytes

from benchfuse.files.encodings import detect_encoding

PAGES = ["cp1252", "cp1251", "gbk", "cp932", "cp949"]
FILES = (
    "lab,value,u\n{},1.003,0.008\nNPL,1.0,0.1\n",
    "time;{}\n0;1,25\n",
    '[[meters]]\nname = "{}"\nmodel = "M838"\n',
)
RULES = {
    "signs stand singly or in pairs": ("cp1252", ["µV", "°C", "±0.5", "m²", "±µV"]),
    "accented letters stand among ASCII ones": ("cp1252", ["Maß", "São", "Größe", "Écart"]),
    "some Western words have no ASCII": ("cp1252", ["à", "×10", "Ø"]),
    "Cyrillic words have their capitals in front": ("cp1251", ["В", "мВ", "кОм", "Лаб", "Час"]),
    "a vowel tells Cyrillic from East Asian": ("cp1251", ["Ом", "ТЕСТ", "Київ"]),
    "Chinese keeps to everyday characters": ("gbk", ["电压", "时间", "万用表", "μV", "Ω"]),
    "so does Japanese": ("cp932", ["電圧", "測定値", "μV", "Ω", "℃"]),
}


def misread(detect, page, words):
    texts = [form.format(word) for word in words for form in FILES]
    return [t for t in texts if t.encode(page).decode(detect(t.encode(page)), "replace") != t]


def library_alone(data):
    best = from_bytes(data, cp_isolation=PAGES).best()
    return best.encoding if best else PAGES[0]


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_reads_one_word_rightly(rule):
    assert misread(detect_encoding, *RULES[rule]) == []


@pytest.mark.parametrize("rule", RULES)
def test_the_library_alone_does_worse(rule):
    assert misread(library_alone, *RULES[rule]), "the library has caught up: delete this rule"


@pytest.mark.parametrize(
    ("page", "words"),
    [("cp949", ["전압", "서울", "측정값", "전류"]), ("gbk", ["深圳"]), ("cp932", ["齋藤"])],
)
def test_the_library_decides_what_the_rules_leave_open(page, words):
    """Hangul's codes are everyday Chinese too, and these names have rare characters."""
    assert misread(detect_encoding, page, words) == []


def test_the_library_alone_would_not_keep_to_valid_utf8():
    text = "lab,value,u\nВНИИМ,1,2\n"
    assert detect_encoding(text.encode()) == "utf-8"
    assert str(from_bytes(text.encode()).best()) != text
