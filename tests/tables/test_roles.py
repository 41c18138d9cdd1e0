"""Finding a table, and what its columns are taken for."""

from decimal import Decimal

import openpyxl
import pytest
import xlwt

from benchfuse import InputError, TableOptions, read_table
from tests.support import ROOT

CASES = ROOT / "tests" / "cases"
ALL = {"models": {"": "3458A"}}
ROWS = "1,1.0000021,1.0000043\n5,5.0000102,5.0000199\n10,10.000021,10.00004\n"
SWEEP = [(1, [1.0000021, 1.0000043]), (5, [5.0000102, 5.0000199]), (10, [10.000021, 10.00004])]


def values(data):
    return [(point.nominal, [each.x for each in point.intervals]) for point in data.points]


def roles(data):
    return [each.role for each in data.description.columns]


@pytest.mark.parametrize(
    "content",
    [
        *(f"{name},a,b\n{ROWS}" for name in ("setv", "source", "Vref", "Set [V]", "5520A", "dac")),
        ROWS,
        "# setv,a,b\n" + ROWS,
        "#setv,a,b\n# 100 NPLC, autozero on\n" + ROWS,
        "# the value of a, and of b, on the bench\n" + ROWS,
        "# sweep# pause = 9# cycles = 50setv,a,b\n" + ROWS,
        "Model:,3458A\nMean:,5.3\nReading rate,10\n\nsetv,a,b\n" + ROWS,
        "Model,3458A\nInterval,1.0\nsetv,a,b\n" + ROWS,
        "setv,a,b\nV,V DC,V DC\n" + ROWS,
        "setv,3458A,3458A\n,left,right\n" + ROWS,
        ",3458A,3458A\nsetv,left,right\n" + ROWS,
        "setv,101,102\n" + ROWS,
        "setv,a,b\n" + ROWS.replace("\n5", "\nsetv,a,b\n5"),
        ROWS.replace("\n5", "\nsetv,a,b\n5"),
        '"setv\n(V)",a,b\n' + ROWS,
        ("# setv a b\n" + ROWS).replace(",", "   "),
        ("setv,a,b\n" + ROWS).replace(",", ";").replace(".", ","),
        "nominal,1,5,10\na,1.0000021,5.0000102,10.000021\nb,1.0000043,5.0000199,10.00004\n",
        "Meter,1 V,5 V,10 V\na,1.0000021,5.0000102,10.000021\nb,1.0000043,5.0000199,10.00004\n",
    ],
)
def test_one_sweep_however_it_is_headed(load, content):
    assert values(load(content, **ALL)) == SWEEP


@pytest.mark.parametrize(
    ("heading", "cell", "role"),
    [
        *((each, "22.5", "temperature") for each in ("room_temp", "T", "TMP117", "probe (°C)")),
        ("3458A_temp", "36.1", "temperature"),
        ("RH %", "45", "humidity"),
        ("pressure", "1013", "unused"),
        ("a_std", "1e-7", "unused"),
        ("NPLC", "100", "unused"),
        ("No.", "7", "index"),
        ("when", "2025-03-01 10:00", "time"),
    ],
)
def test_what_is_no_meter_has_no_vote(load, heading, cell, role):
    data = load(f"setv,a,b,{heading}\n" + ROWS.replace("\n", f",{cell}\n"), **ALL)
    assert (values(data), roles(data)) == (SWEEP, ["nominal", "meter", "meter", role])


def test_a_stranger_that_reads_nothing_like_the_meters_is_asked_about(load):
    content = "setv,a,b,foo\n" + ROWS.replace("\n", ",22.5\n")
    with pytest.raises(InputError, match=r"column 4 \(foo\).*--meter"):
        load(content, **ALL)
    data = load(content, meters={"a": "3458A", "3": "34401A"})
    assert (values(data), data.specs["b"].model) == (SWEEP, "34401A")
    assert str(data.description) == (
        "Read as a sweep: header on line 1; nominal `setv`; meters `a` (3458A), `b` (34401A); "
        "unused `foo`."
    )


def test_a_heading_that_holds_a_model_names_it(load):
    data = load("setv,3458A_left,dmm UT61E+ old,Keithley 2000 #2\n1,1.0,1.0,1.0\n")
    assert [each.model for each in data.points[0].intervals] == ["3458A", "UT61E+", "Keithley 2000"]


def test_each_meter_may_have_columns_of_its_own(load):
    for header in ("nominal,A,,B,\n,value,u,value,u\n", "nominal,A,A_u,B,u(B)\n"):
        (point,) = load(header + "1,1.01,0.02,0.99,0.03\n").points
        assert [(e.name, e.x, e.w) for e in point.intervals] == [
            ("A", 1.01, 0.02),
            ("B", 0.99, 0.03),
        ]


@pytest.mark.parametrize(
    ("content", "function", "value"),
    [
        ("t,Amps\n0,0.152\n1,0.152", "dci", 0.152),
        ("t,Reading (mA)\n0,152\n1,152", "dci", 0.152),
        ("t,value,unit\n0,152,mA\n1,152,mA", "dci", 0.152),
        ("t,value,DC/AC,unit\n0,152,AC,mV\n1,152,AC,mV", "acv", 0.152),
        ("t,value,mode\n0,1.5,Volt AC\n1,1.5,Volt AC", "acv", 1.5),
        ("t,value\n0,1.5 V AC\n1,1.5 V AC", "acv", 1.5),
        ("t,value\n0,1.5 kOhm\n1,1.5 kOhm", "ohms", 1500),
        ("t,Resistance\n0,100\n1,100", "ohms", 100),
        ("t,mV\n0,152\n1,152", "dcv", 0.152),
        ("t,Volt DC\n0,1.5\n1,1.5", "dcv", 1.5),
    ],
)
def test_a_unit_or_a_function_is_obeyed(cli, tmp_path, content, function, value):
    (tmp_path / "t.csv").write_text(content)
    (meter,) = cli("fuse", "t.csv", "--model", "M838", "--summary", "--json").json["summary"]
    assert (meter.get("function", "dcv"), meter["mean"]) == (function, value)
    assert (meter["half_width"] is None) == (function != "dcv")


@pytest.mark.parametrize(
    ("cell", "status"),
    [
        *((e, "overload") for e in ("9.9E37", "-9.90000000E+37", "1E+38", "+200.0E+33", "+1E+9")),
        *((e, "overload") for e in ("OL V DC", "0.L", "OVLD", "Overflow", "9.9E37 VDC")),
        *((e, "missing") for e in ("#DIV/0!", "#VALUE!", "#N/A", "#ЗНАЧ!", "Err:502", "9.91E37")),
    ],
)
def test_cells_that_hold_no_reading(load, cell, status):
    data = load(f"UT61E,M838\n1.0,1.0\n{cell},1.1\n2.0,2.0\n")
    assert [each.status for each in data.points[1].intervals] == [status, "ok"]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["中国计量院", "上海"], "gbk"),
        (["産総研", "東京"], "cp932"),
        (["표준연구원", "서울"], "cp949"),
    ],
)
def test_east_asian_names(load, names, encoding):
    data = load("lab,value,u\n" + "".join(f"{name},1,1\n" for name in names), encoding)
    assert [each.name for each in data.points[0].intervals] == names
    assert encoding in data.warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"models": {"nobody": "M838"}}, "no meter called 'nobody'"),
        ({"models": {"": "M838"}}, "--model does not apply"),
        ({"k": 2}, "--k does not apply"),
        ({"unit": "mV"}, "--unit does not apply"),
        ({"sheet": "first"}, "--sheet does not apply"),
        ({"dates": "day-first"}, "--dates does not apply"),
        ({"meters": {"UT61E": ""}, "ignore": ("UT61E",)}, "already ignored"),
    ],
)
def test_an_option_is_used_or_refused(load, options, words):
    with pytest.raises(InputError, match=words):
        load("nominal,UT61E\n1 V,1.0001 V\n", **options)


def test_excluded_rows_never_mix_with_included_ones(load):
    (point,) = read_table(CASES / "resubmissions.csv").points
    assert [each.x for each in point.intervals if each.fused] == [501, 499, 500, 502]
    (point,) = load("lab,repeat,exclude,value,u\nA,1,yes,520,2\nA,2,,501,2\nA,3,,503,2\n").points
    assert [(each.x, each.fused) for each in point.intervals] == [(520, False), (502, True)]


def test_one_meter_is_never_many(load):
    data = load("value\n" + "4.998\n4.999\n" * 250, models={"": "UT61E"})
    assert [len(each.intervals) for each in data.points] == [1] * 500
    (point,) = load("nominal,value\n5,4.998\n5,5.000\n", models={"": "UT61E"}).points
    assert [each.repeats for each in point.intervals] == [(Decimal("4.998"), Decimal("5.000"))]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("column-number", "--column value=3 --model 3458A", [[n / 1e8] for n in range(41, 46)]),
        ("usb-stick-log", "--model 34465A", [[7.1000012], [7.1000015], [7.1000011]]),
        (
            "column-called-meter",
            "--model Meter=M838",
            [[2.013, 2.001], [5.031, 5.002], [10.06, 10.003]],
        ),
        (
            "recording-export",
            "--column value=Average --model UT61E",
            [[4.9982], [4.9983], [4.9985]],
        ),
        ("recording-export", "--model UT61E", [[4.9981], [4.9984], [None]]),
        ("two-key-points", "--column point=gas --column point=level", [[1.01, 1.03], [7.1, 7.2]]),
        ("sweep-table", "", [[1.00001], [5.00004], [10.00009]]),
    ],
)
def test_files_as_people_have_them(cli, name, options, expected):
    found = cli("fuse", CASES / f"{name}.csv", "--json", *options.split()).json
    assert [[each["value"] for each in p["readings"]] for p in found["points"]] == expected
    assert found["table"]["text"] in cli("fuse", CASES / f"{name}.csv", *options.split()).err


def test_a_hint_offers_the_column_that_tells_points_apart(cli):
    assert cli("fuse", CASES / "two-key-points.csv").refused("--column 'point=gas'")


def test_workbooks_old_and_new_with_numbered_points(tmp_path):
    rows = [["point", "name", "value", "u"], [1, "a", 1.5, 0.1], [2, "a", "#DIV/0!", 0.1]]
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("first")
    for line, row in enumerate(rows):
        new.active.append(row)
        for column, cell in enumerate(row):
            sheet.write(line, column, cell)
    old.save(tmp_path / "t.xls")
    new.save(tmp_path / "t.xlsx")
    for name in ("t.xls", "t.xlsx"):
        points = read_table(tmp_path / name, TableOptions()).points
        assert [(p.label, p.intervals[0].status) for p in points] == [("1", "ok"), ("2", "missing")]
        assert {type(each.label) for each in points} == {str}


def test_a_nominal_value_names_its_function_as_on_the_command_line(load):
    rows = "nominal,UT61E+\n10V@1kHz,10.01\n10V@100kHz,10.2\n1 A,1.001\n100 Ω,100.1\n"
    points = load(rows).points
    assert [(p.function, p.frequency, p.intervals[0].status) for p in points] == [
        ("acv", 1000, "ok"),
        ("acv", 100_000, "no-spec"),
        ("dci", None, "ok"),
        ("ohms", None, "ok"),
    ]
    with pytest.raises(InputError, match="contradict"):
        load("nominal,UT61E+\n1 A,1.001 V\n")


def test_a_column_says_how_a_resistance_was_wired(load):
    four, two = load("nominal,34461A,leads\n100 Ω,100,0\n100 Ω,100,0.2\n").points
    assert (four.leads, two.intervals[0].w - four.intervals[0].w) == (0, pytest.approx(0.2))
