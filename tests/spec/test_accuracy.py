from decimal import Decimal

import pytest

from benchfuse import InputError
from benchfuse.leaflet.accuracy import form_of, parse_accuracy
from benchfuse.leaflet.amounts import AmbiguousError, band
from benchfuse.leaflet.lines import LeafletLine, line_function, read_line

HANDHELD = {"percent": "0.5", "digits": "3"}
BENCH = {"percent": "0.0035", "range_percent": "0.0005"}


def exact(terms):
    return {key: Decimal(value) for key, value in terms.items()}


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        *(
            (text, HANDHELD)
            for text in (
                "0,5% rdg + 3 dgts",
                "±(0.5% + 3)",
                "+/-0.5% of reading +/- 3 counts",
                "±0.5%±3D",
                "±（0.5％＋3）",
                "(0.5 % rdg. + 3 LSD)",
                "0,5 % v.M. + 3 Digit",
                "±(0,5% + 3 е.м.р.)",
                "0,5 % от показания + 3 ед. мл. разряда",
                "±0,5% ± 3 ед. счёта",
                "±(0,005·Uх + 3k)",
                "±(0,005×Uизм + 3 ЕМР)",
            )
        ),
        *(
            (text, BENCH)
            for text in (
                "0.0035 + 0.0005 % of range",
                "0.0035% + 0.0005%",
                "0.0035% rdg + 0.0005% F.S.",
                "0.0005% of full scale + 0.0035%",
                "0,0035% от U + 0,0005% от Uк",
                "±[0,004 + 0,0005(Uк/Ux − 1)] %",
            )
        ),
        ("35 + 5 ppm", {"ppm": "35", "range_ppm": "5"}),
        ("12 ppm of output + 20 µV", {"ppm": "12", "floor": "0.00002"}),
        ("12 µV/V + 20uV", {"ppm": "12", "floor": "0.00002"}),
        ("0.5% + 2 mV", {"percent": "0.5", "floor": "0.002"}),
        ("0,01% + 5 мкВ", {"percent": "0.01", "floor": "0.000005"}),
        ("3% FS", {"range_percent": "3"}),
    ],
)
def test_spellings_of_accuracy(text, terms):
    assert parse_accuracy(text, "V") == exact(terms)


@pytest.mark.parametrize(
    "text", ["0.5 + 3", "0.0035 + 0.0005", "35 ppm + 5", "0.05% + 0.01", "2%", "18 ppm + 1,500 µV"]
)
def test_each_choice_for_an_ambiguous_accuracy_means_something_else(text):
    with pytest.raises(AmbiguousError) as doubt:
        parse_accuracy(text, "V")
    meanings = {str(parse_accuracy(each, "V")) for each in doubt.value.choices}
    assert len(meanings) == len(doubt.value.choices) > 1


@pytest.mark.parametrize(
    "text", ["", "0.5% + 3¹", "0.5% + 3 [1]", "-0.5% + 3", "0.5% + 3 mA", "1% + 2 + 3", "0.5% +"]
)
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(InputError, match="write"):
        parse_accuracy(text, "V")


@pytest.mark.parametrize(
    ("heading", "text", "terms"),
    [
        ("Accuracy ±(% of reading + % of range)", "0.0035 + 0.0005", BENCH),
        ("Accuracy ±([% of Reading] + [Counts])", "0.5 + 3", HANDHELD),
        ("Accuracy (% of output + µV)", "0.005 + 5", {"percent": "0.005", "floor": "0.000005"}),
        ("Accuracy (% of output + µV)", "0.005% + 5", {"percent": "0.005", "floor": "0.000005"}),
    ],
)
def test_a_heading_says_what_bare_numbers_are(heading, text, terms):
    assert parse_accuracy(text, "V", form_of(heading)) == exact(terms)


@pytest.mark.parametrize(
    ("function", "name", "spellings"),
    [
        (
            "dcv",
            "6",
            "DCV|ＤＣＶ|VDC|V DC|DC Voltage|V⎓|V=|DC mV|d.c. volts|Напряжение постоянного тока",
        ),
        ("acv", "6", "ACV|Vac|V~|AC voltage (true RMS)|Переменное напряжение"),
        ("dci", "6", "DCA|DCI|ADC|DC current|mA DC|DC µA|Постоянный ток"),
        ("aci", "6", "ACA|ACI|AAC|A~|AC Amps|Сила переменного тока"),
        ("ohms", "6k", "OHM|Ohms|Ω|Resistance|R|Сопротивление"),
    ],
)
def test_spellings_of_functions(function, name, spellings):
    found = {
        each: line_function(LeafletLine(range=name, function=each)).name
        for each in spellings.split("|")
    }
    assert found == dict.fromkeys(found, function)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("40–400Hz", (40, 400)),
        ("45 Hz to 1 kHz", (45, 1000)),
        ("40~1kHz", (40, 1000)),
        ("40-1,000 Hz", (40, 1000)),
        ("от 40 до 400 Гц", (40, 400)),
        ("50 Hz", (50, 50)),
    ],
)
def test_bands(text, ends):
    assert band(text) == ends


@pytest.mark.parametrize(
    ("name", "resolution", "size", "lsd"),
    [
        ("1,000 V", "1 V", "1000", "1"),
        ("1.000 V", "0,1 V", "1000", "0.1"),
        ("6,000 V", "0,001 V", "6", "0.001"),
        ("600.0mV", "", "0.6", "0.0001"),
        ("200m", "100 uV", "0.2", "0.0001"),
        ("0 to 329.9999 mV", "0.1 µV", "0.33", "0.0000001"),
        ("20 МОм", "10 кОм", "20000000", "10000"),
        ("2000 MΩ", "1 MΩ", "2000000000", "1000000"),
    ],
)
def test_ranges(name, resolution, size, lsd):
    used = read_line(LeafletLine(range=name, accuracy="1% + 1", resolution=resolution)).used
    assert (used.range, used.lsd) == (Decimal(size), Decimal(lsd))
