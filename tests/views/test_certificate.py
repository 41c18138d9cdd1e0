"""Certificates, read back."""

import datetime as dt
import re
from decimal import Decimal

import pytest
from lxml import etree
from pypdf import PdfReader

from benchfuse import verify
from benchmarks.served import serve
from tests.analysis.sessions import write_functions
from tests.support import EXAMPLES, definition

DETAILS = (EXAMPLES / "details.toml").read_text("utf-8")
DATED = "date = 2026-01-05\n" + DETAILS
TABLE = "nominal,UT61E\n1,1.0002\n10,10.002\n20,20.090\n"
ALL_FUNCTIONS = {"1": "1.0", "1V@1kHz": "1.0", "1kohm": "1000", "1mA": ".001", "1mA@1kHz": ".001"}
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    meters = 'name = "hand"\nmodel = "UT61E+"', 'name = "bench"\nmodel = "34461A"'
    with serve(definition("", *meters, top="max_amps = 1"), folder) as served:
        ran = served.run("sweep", 10, "1V@1kHz", "10mA", "1kohm", "--out", "run.jsonl")
        assert ran.returncode == 0, ran.stderr
    return folder / "run.jsonl"


@pytest.fixture
def issue(cli, tmp_path):
    def issue(*arguments, details=DATED, table=TABLE):
        (tmp_path / "details.toml").write_text(details, "utf-8")
        (tmp_path / "t.csv").write_text(table, "utf-8")
        return cli("certificate", *arguments)

    return issue


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_a_pdf_holds_what_a_certificate_must(issue, session):
    assert issue(session, "--meter", "hand", "--out", "c.pdf").status == 0
    found = pages("c.pdf")
    for number, page in enumerate(found, 1):
        for words in ("SIMULATED", "EXAMPLE-001", f"Page {number} of {len(found)}"):
            assert words in page
    text = " ".join(found)
    for words in (
        *("Calibration Certificate", "Example Laboratory", "Example Customer", "UT61E+"),
        *("23 ± 1 °C", "EXAMPLE-STANDARD", "2099-01-01", "k = 2", "Simple acceptance"),
        *("second-hand", "No accreditation is claimed", "AC volts", "1 kHz", "End of certificate"),
    ):
        assert words in text
    assert text.count("maximum permissible error (MPE)") == text.count("MPE") == 1


def test_the_xml_is_valid_and_has_the_figures_of_verify(issue, session, reference_data):
    assert issue(session, session, "--meter", "hand", "--out", "c.xml").status == 0
    tree = etree.parse("c.xml")
    etree.XMLSchema(file=reference_data / "dcc" / "v3.3.0" / "dcc.xsd").assertValid(tree)
    units = set(tree.xpath("//si:unit/text()", namespaces=NAMES))
    assert units == {r"\volt", r"\ampere", r"\ohm", r"\hertz"}
    assert b"SIMULATED" in etree.tostring(tree)
    checks = [each for each in verify(session).checks if each.meter == "hand"]
    checks.sort(key=lambda each: each.measurand.order)
    errors = tree.xpath("//dcc:quantity[@refType='basic_measurementError']", namespaces=NAMES)
    for check, error in zip(checks * 2, errors, strict=True):
        value, expanded = (
            float(error.findtext(f".//si:{tag}", namespaces=NAMES))
            for tag in ("value", "valueExpandedMU")
        )
        assert check.uncertainty <= expanded < 1.1 * check.uncertainty
        assert value == pytest.approx(check.error, abs=expanded / 10)
        stated = error.findtext(".//dcc:conformity", namespaces=NAMES)
        assert stated == (None if check.unconfirmed else check.verdict)


@pytest.mark.parametrize("address", ["Street", "Street\\n" * 12])
def test_the_signature_never_has_a_page_to_itself(issue, tmp_path, address):
    rows = [(point, {"hand": shown}) for point, shown in ALL_FUNCTIONS.items()]
    path = write_functions(tmp_path / "run.jsonl", rows, models={"hand": "UT61E+"}, simulated=True)
    details = DATED.replace("2 Example Road", address)
    assert issue(path, path, "--out", "c.pdf", details=details).status == 0
    (signed,) = (each for each in pages("c.pdf") if "Authorised by" in each)
    assert "Serial number" in signed


def test_ranges_that_were_not_calibrated_are_named(issue):
    for out in ("c.pdf", "c.xml"):
        assert issue("t.csv", "--calibrator", "5520A", "--out", out).status == 0
    words = "Not calibrated: DC volts on the 0.22 V, 220 V ranges; any function or range"
    assert words in pages("c.pdf")[0]
    assert words in etree.parse("c.xml").xpath("string()")


def test_a_function_is_named_on_every_page_of_its_table(issue):
    table = "nominal,UT61E\n" + "".join(f"{n},{n}.01\n" for n in range(30, 130))
    assert issue("t.csv", "--calibrator", "5520A", table=table).status == 0
    continued = pages("t.pdf")[2:]
    assert continued
    assert all("DC volts Range Applied" in page for page in continued)


def test_as_found_stands_beside_as_left(issue, tmp_path):
    (tmp_path / "left.csv").write_text(TABLE.replace("20.090", "20.001"))
    assert issue("t.csv", "left.csv", "--calibrator", "5520A").status == 0
    text = " ".join(pages("left.pdf"))
    assert "As found: Out of tolerance at 1 of 3 points" in text
    assert "As left: Within tolerance at all 3 points" in text
    assert re.search(r"as found 20.0+ V 20.090 V \S+ m?V .* FAIL 22 V as left 20.0+ V 20.001", text)
    assert "SIMULATED" not in text


@pytest.mark.parametrize(
    "table",
    ["nominal,8508A\n100,100.00001\n", "nominal,name,value,mpe\n10,a,10.00001,0.00002\n"],
)
def test_no_conformity_rests_on_an_unconfirmed_spec_or_an_undecided_point(issue, table):
    for out in ("c.pdf", "c.xml"):
        ran = issue("t.csv", "--calibrator", "5520A", "--unit", "V", "--out", out, table=table)
        assert "No statement of conformity is made." in ran.err
    assert "no statement (1)" in " ".join(pages("c.pdf"))
    assert not etree.parse("c.xml").xpath("//dcc:conformity", namespaces=NAMES)


def test_users_text_stays_text(issue):
    name = "ООО «Вольт» <b>&amp; 計量"
    for out in ("c.pdf", "c.xml"):
        details = DATED.replace("Example Customer", name)
        assert issue("t.csv", "--calibrator", "5520A", "--out", out, details=details).status == 0
    assert name[:-3] in pages("c.pdf")[0]
    assert name in etree.parse("c.xml").xpath("//dcc:customer//text()", namespaces=NAMES)
    details = DATED.replace("Example Customer", "\u0e01")
    assert issue("t.csv", "--calibrator", "5520A", details=details).refused("U+0E01", ".xml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2099-01-01", "2026-01-04", ("calibrator", "overdue", "2026-01-04")),
        ("2099-01-01", '"soon"', ("standards.calibrator.due",)),
        ('"EXAMPLE-001"', '""', ("lacks number",)),
        ("standards.calibrator", "standards.other", ("standards.calibrator.certificate",)),
        ('item = { serial = "EXAMPLE-ITEM" }', "", ("item.serial",)),
        ("date = 2026-01-05", "", ("lacks date",)),
        ("date = 2026-01-05", f"date = {dt.date.today() + dt.timedelta(2)}", ("still to come",)),
        ('"DE"', '"Germany"', ("two letters",)),
    ],
)
def test_a_bad_detail_is_refused_by_name(issue, tmp_path, old, new, words):
    assert issue("t.csv", "--calibrator", "5520A", details=DATED.replace(old, new)).refused(*words)
    assert not list(tmp_path.glob("*.pdf"))


def test_other_meters_are_no_standard(issue):
    table = "UT61E,M838,MY-68\n1.0,1.0,1.0\n"
    assert issue("t.csv", "--meter", "UT61E", table=table).refused("traceable standard")


def test_without_details_it_writes_a_file_to_fill_in(cli, tmp_path, session):
    assert cli("certificate", session).refused("--meter", "hand, bench")
    assert cli("certificate", session, "--meter", "bench").refused("details.toml", "fill it in")
    text = (tmp_path / "details.toml").read_text("utf-8")
    text = text.replace('due = ""', "due = 2099-01-01").replace('country = ""', 'country = "de"')
    (tmp_path / "details.toml").write_text(text.replace('""', '"x"'), "utf-8")
    assert cli("certificate", session, "--meter", "bench", "--out", "c.xml").status == 0
    value = etree.parse("c.xml").findtext(".//si:value", namespaces=NAMES)
    assert Decimal(value) == 10


def test_a_table_with_times_needs_no_date(issue):
    table = "time,nominal,UT61E\n2026-01-05 12:00,1,1.0002\n2026-01-06 12:00,10,10.002\n"
    details = DETAILS.replace("standards.calibrator", "standards.5520A")
    assert issue("t.csv", "--calibrator", "5520A", details=details, table=table).status == 0
    assert "2026-01-05 to 2026-01-06" in pages("t.pdf")[0]
