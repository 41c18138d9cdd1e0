from decimal import Decimal

import openpyxl
import pytest
from odf import opendocument, table, text

from benchfuse import InputError, TableOptions, read_table

CLEAN = "name,value,u\nA,1.0031,0.008\nB,-0.998,0.0075\n"
EXPECTED = [("A", Decimal("1.0031"), Decimal("0.008")), ("B", Decimal("-0.998"), Decimal("0.0075"))]


def rows(data, point=0):
    return [(each.name, each.value, each.half_width) for each in data.points[point].intervals]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " ;  "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("-", "−"),
        CLEAN.replace("\nA", "\n,-,-\nA"),
        "name,value,u\n-,mV,mV\nA,1003.1,8\nB,-998,7.5\n",
        "sep=|\n" + CLEAN.replace(",", "|"),
        'Comparison of 3 May, "final",,\n\n# by hand\n' + CLEAN.replace("\nB", "\n,,\n# note\nB"),
        'Lab,Reading,Uncertainty\nA,"1,0031","0,008"\nB,"-0,998","0,0075"\n',
        "LABEL,VALUE,STDUNC,\nA,1.0031,8e-3,\nB,-.998,7.5E-03,\n",
        "name,value (mV),u / mV\nA,1003.1,8\nB,-998,7.5\n",
        "name,value,u\nA,1.0031 V,8 mV\nB,-998mV,7500 µV\n",
        "name,value\nA,1.0031(80)\nB,-9.980(75)e-1\n",
        "name,value\nA,1.0031 ± 0.008\nB,-0.998+/-0.0075\n",
        "name,low,high\nA,0.9951,1.0111\nB,-1.0055,-0.9905\n",
        "name,model,value,mpe\nA,M838,1.0031,0.008\nB,UT61E,-0.998,0.0075\n",
    ],
)
def test_the_same_table_as_people_save_it(load, content):
    assert rows(load(content)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("ВНИИМ", e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")]
    + [(name, "cp1251") for name in ("жёлтый", "«Тест»", "Київ", "ТЕСТ")]
    + [("Zürich", "cp1252")],
)
def test_encodings(load, name, encoding):
    assert rows(load(CLEAN.replace("A", name), encoding))[0][0] == name


def test_workbooks(tmp_path):
    cells = [["Results"], [], ["name", "value", "u"], ["A", 1.0031, 0.008], ["B", "-0,998", 0.0075]]
    book = openpyxl.Workbook()
    sheet = table.Table(name="first")
    for row in cells:
        book.active.append(row)
        sheet.addElement(line := table.TableRow())
        for each in row or [""]:
            kind = (
                {"valuetype": "float", "value": each}
                if isinstance(each, float)
                else {"valuetype": "string"}
            )
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(each)))
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)
    document.save(str(tmp_path / "t.ods"))
    book.save(tmp_path / "t.xlsx")
    assert rows(read_table(tmp_path / "t.ods")) == rows(read_table(tmp_path / "t.xlsx")) == EXPECTED
    book.copy_worksheet(book.active).title = "again"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="--sheet"):
        read_table(tmp_path / "t.xlsx")
    assert rows(read_table(tmp_path / "t.xlsx", TableOptions(sheet="again"))) == EXPECTED
    book.active["XFD1000000"] = 1
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="beyond the limits"):
        read_table(tmp_path / "t.xlsx")


def test_the_nist_programs_files(reference_data):
    folder = reference_data / "comparisons"
    assert rows(read_table(folder / "pcb.ncb")) == rows(read_table(folder / "pcb28_ccqm_k25.csv"))
    assert len(rows(read_table(folder / "gauge.ncb"))) >= 9
    first = rows(read_table(folder / "decision-tree.csv"))[0]
    assert first == ("Lab 1", Decimal("-2.4434"), Decimal("0.0789"))


def test_a_minus_before_a_nicob_label_excludes_it(load):
    data = load(
        "NICOB version=1.3\nlablabels=A, -B\nmean=1.0031, -0.998\nse=0.008, 0.0075\nunits=\n"
    )
    assert rows(data) == EXPECTED
    assert [each.excluded for each in data.points[0].intervals] == [False, True]


def test_a_summary_row_has_no_vote(load):
    data = load(CLEAN + "Weighted mean,1,0.005\n")
    assert [each.fused for each in data.points[0].intervals] == [True, True, False]
    assert "line 4 is taken for a summary" in data.warnings[0]


def test_wide_form_with_gaps(load):
    data = load("nominal,UT61E,yellow\n1,0.9993,OL\n10,,10\n", models={"yellow": "M838"})
    assert [point.nominal for point in data.points] == [1, 10]
    assert rows(data, 0)[0] == ("UT61E", Decimal("0.9993"), Decimal("0.0014993"))
    assert rows(data, 1)[1] == ("yellow", 10, Decimal("0.07"))
    statuses = [each.status for point in data.points for each in point.intervals]
    assert statuses == ["ok", "overload", "missing", "ok"]


def test_in_a_file_only_a_stated_range_beats_the_smallest(load):
    data = load("name,model,value,range\na,M838,1.50,\nb,M838,1.5,20\n")
    assert [width for _, _, width in rows(data)] == [Decimal("0.0095"), Decimal("0.0275")]


def test_coverage_factors(load):
    data = load("name,value,u,k,u_rel,mpe\na,10,1,2,,\nb,10,,,0.1,\nc,10,,,,1\n")
    assert [(e.w, e.k) for e in data.points[0].intervals] == [(1, 2), (1, 1), (1, 3**0.5)]


@pytest.mark.parametrize(
    ("headings", "cells", "width", "k"),
    [
        ("u (%)", "0.1", 1, 1),
        ("mpe [%]", "0.1", 1, 3**0.5),
        ("u (µV/V)", "1000", 1, 1),
        ("u (relative)", "0.001", 1, 1),
        ("u (2σ)", "1", 1, 2),
        ("standard uncertainty;k", "1;2", 1, 1),
        ("u;U;k", "1;2;2", 1, 1),
        ("u_c;k;expanded uncertainty", "1;2;2", 1, 1),
        ("Относительная погрешность, %", "0.1", 1, 3**0.5),
        ("Расширенная неопределённость (k=2)", "1", 1, 2),
    ],
)
def test_what_a_heading_says_of_its_uncertainty(load, headings, cells, width, k):
    (found,) = load(f"name;value;{headings}\nA;1000;{cells}\n").points[0].intervals
    assert (found.w, found.k) == (width, k)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("value,mpe (counts)\n1,2", "the value has no unit"),
        ("nominal (mV),UT61E\n100,100.02", "mixed units"),
        ("model,value (mV),range\nUT61E,100.02,220", "may be in V or in mV"),
    ],
)
def test_a_doubtful_unit_is_never_guessed(load, content, words):
    with pytest.raises(InputError, match=words):
        load(content)


@pytest.mark.parametrize(
    ("shown", "function", "value"), [("mA", "dci", "0.1"), ("kΩ", "ohms", "100000")]
)
def test_a_number_format_of_another_function_is_not_volts(tmp_path, shown, function, value):
    book = openpyxl.Workbook()
    for row in (["model", "value"], ["34461A", 100]):
        book.active.append(row)
    book.active["B2"].number_format = f'0.000 "{shown}"'
    book.save(tmp_path / "t.xlsx")
    (point,) = read_table(tmp_path / "t.xlsx").points
    assert (point.function, point.intervals[0].value) == (function, Decimal(value))


def test_units_that_a_workbook_shows_by_number_format(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "value", "u"], ["A", 100, 0.005]):
        book.active.append(row)
    book.active["B2"].number_format, book.active["C2"].number_format = '0.0" mV"', "0.0%"
    book.save(tmp_path / "t.xlsx")
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="first")
    for row in (["name", "value", "u"], ["A", "0.1", None]):
        sheet.addElement(line := table.TableRow())
        for each in row:
            kind = {"valuetype": "string"} if each else {"valuetype": "percentage", "value": 0.005}
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=each or "0,5 %"))
    document.spreadsheet.addElement(sheet)
    document.save(str(tmp_path / "t.ods"))
    for name in ("t.xlsx", "t.ods"):
        assert rows(read_table(tmp_path / name)) == [("A", Decimal("0.1"), Decimal("0.0005"))]


def test_one_unnamed_meter_at_several_points_and_an_unused_column(load):
    data = load("nominal,value,mpe,operator,exclude\n1,1,1,AB,\n2,9.9E37,1,AB,yes\n")
    found = [(e.name, e.status, e.excluded) for point in data.points for e in point.intervals]
    assert found == [("1", "ok", False), ("1", "overload", True)]
    assert data.warnings == ["these columns are not used: operator"]


def test_columns_by_option(load):
    content = CLEAN.replace("name,value,u", "who,what,doubt")
    assert rows(load(content, columns={"name": "who", "value": "2", "u": "Doubt"})) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.0075", "0", r"line 3, column 3.*above zero"),
        ("0.0075", "-1", r"line 3, column 3.*above zero"),
        ("0.0075", "small", r"line 3, column 3.*not a number"),
        ("0.0075", "", r"line 3, column 3.*missing"),
        ("B", "a", r"line 3, column 1.*duplicate name"),
        ("1.0031,0.008\nB,-0.998", "1 V,0.008\nB,1 A", r"line 3, column 2.*mixed units"),
        ("1.0031", "1,0031", r"line 2: 4 cells"),
        ("1.0031", "1O.5", r"line 2, column 2"),
        ("1.0031", "inf", r"line 2, column 2"),
        ("1.0031", '"1,003"', r"line 2, column 2.*--decimal"),
        ("B", '"B', r"line 3.*never closed"),
        (CLEAN, "", "is empty"),
    ],
)
def test_a_fault_is_refused_with_its_place(load, old, new, words):
    with pytest.raises(InputError, match=f"t.csv.*{words}"):
        load(CLEAN.replace(old, new))


def test_limits(load):
    with pytest.raises(InputError, match="limit of 1000 inputs"):
        load("value,u\n" + "1,1\n" * 1001)
    with pytest.raises(InputError, match="limit of 500000 rows"):
        load("value,u\n" + "1,1\n" * 600_000)


def test_each_point_has_the_unit_of_its_own_nominal(cli, tmp_path):
    (tmp_path / "a.csv").write_text("nominal,UT61E\n100 mV,100.01\n1 V,1.0001\n")
    assert cli("fuse", "a.csv").refused("line 2", "mixed units")
    (tmp_path / "b.csv").write_text("nominal,UT61E\n1 V,0.5\n100 mV,0.10001\n")
    assert [each["nominal"] for each in cli("fuse", "b.csv", "--json").json["points"]] == [1, 0.1]
    (tmp_path / "c.csv").write_text("nominal,UT61E (mV)\n100,100.01\n1 V,1000.1\n")
    assert [each["nominal"] for each in cli("fuse", "c.csv", "--json").json["points"]] == [0.1, 1]
