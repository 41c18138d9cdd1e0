"""The shapes in which meters, loggers and scripts write their readings."""

import pytest

from benchfuse import InputError, TableOptions
from benchfuse.tables.log import read_log
from benchfuse.tables.table import ReadingsTable

MODEL = {"": "34465A"}


@pytest.fixture
def log(tmp_path):
    def log(content, **options):
        (tmp_path / "t.csv").write_text(content, encoding="utf-8")
        return read_log(
            ReadingsTable(tmp_path / "t.csv", TableOptions(**{"models": MODEL} | options))
        )

    return log


def readings(found):
    return {each.name: each.values.tolist() for each in found.series}


@pytest.mark.parametrize(
    "content",
    [
        "Scan,101 (VDC),Alarm 101\n1,5.1,0\n2,5.2,1\n",
        "time,a,idle\n0,5.1,0.000\n1,5.2,0.000\n",
        "time,Voltage,Power\n0,5.1,5.1\n1,5.2,5.2\n",
        "Unnamed: 0,a\n4,5.1\n6,5.2\n",
        "t,U\n0,5.1\n1,5.2\n",
        "milliseconds,P1\n0,5.1\n500,5.2\n",
        "+5.1E+00VDC,+0.1SECS,+00000RDNG#\n+5.2E+00VDC,+1.1SECS,+00001RDNG#\n",
        "5.1 V,23.0 °C\n5.2 V,23.5 °C\n",
        "No,Value\n1,5.1\n2,5.2\nAverage,5.15\nMax,5.2\n",
        "Time,Value,Range\n0,5.1,Auto 10V\n1,5.2,Auto 10V\n",
        "Applied,34465A,Result\n5,5.1,PASS\n5,5.2,FAIL\n",
        "Applied,Reading,Result\n5,5.1,PASS\n5,5.2,FAIL\n",
        "Reading,Sample,,Max,\n1,5100,mV DC,5.3,V DC\n2,5.2,V DC,5.3,V DC\n",
        "Unit:,mV\n\ntime,Reading\n0,5100\n1,5200\n",
        "# unit: mV\ntime,Reading (V)\n0,5.1\n1,5.2\n",
        "time,Value,Unit\n0,9.9,nF\n1,5.1,V\n2,5.2,V\n",
        "time,DC/AC,Value\n0,AC+DC,9.9\n1,DC,5.1\n2,DC,5.2\n",
    ],
)
def test_one_meter_among_what_else_a_logger_writes(log, content):
    (series,) = log(content).series
    assert (series.values.tolist(), series.measurand.function) == ([5.1, 5.2], "dcv")


def test_a_line_of_readings_is_one_meter(log):
    content = "+5.1E+00,+5.2E+00,+5.3E+00,+5.4E+00\n"
    assert readings(log(content)) == {"column 1": [5.1, 5.2, 5.3, 5.4]}
    assert readings(log(content, meters={"2": ""})) == {"column 2": [5.2]}


def test_each_column_of_units_is_that_of_its_neighbour(log):
    found = log("time,a,,b,\n0,5.1,V,5100,mV\n1,5.2,V,5200,mV\n")
    assert readings(found) == {"a": [5.1, 5.2], "b": [5.1, 5.2]}


@pytest.mark.parametrize(
    ("setting", "heading", "function"),
    [
        ("AC Voltage", "Reading", "acv"),
        ("AC Voltage", "Voltage (V)", "acv"),
        ("DC Current", "Reading", "dci"),
        ("DC Current", "Voltage", "dcv"),
    ],
)
def test_a_function_in_the_preamble_is_obeyed(log, setting, heading, function):
    found = log(f"Function,{setting}\nRange,10\nNPLC,1\n\nNo,time,{heading}\n1,0,0.1\n2,1,0.2\n")
    assert found.series[0].measurand.function == function
    assert ("by the preamble" in str(found.description)) == (function != "dcv")
    assert not [each for each in found.warnings if "another table" in each]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,DC/AC,Value\n0,AC+DC,5.1\n1,AC+DC,5.2\n", "no reading of DC or AC volts"),
        ("time,Mode,Value\n0,Diode,0.6\n1,Diode,0.6\n", "no reading of DC or AC volts"),
        ("time,Value,Unit\n0,9.9,nF\n1,9.9,nF\n", "no reading of DC or AC volts"),
        ("nominal,value\n10,9.9 nF\n", "in nF, which no spec covers"),
        ("time,function,value\n0,DC mV,100\n1,DC mV,100\n", "--column unit=2 or --unit V"),
        ("time,value\n0,990.1m\n1,1.001\n", "m is only a prefix"),
        ("X_Value,Voltage\n0.5,10.1\n1.5,10.1\n", "--meter"),
        ("t,U,I\n0,5.1,0.1\n1,5.2,0.1\n", "--meter"),
    ],
)
def test_what_may_not_be_volts_is_not_taken_for_them(load, content, words):
    with pytest.raises(InputError, match=words):
        load(content, models=MODEL)


@pytest.mark.parametrize(
    ("heading", "first", "second", "apart"),
    [
        ("time", "1710496800000000000", "1710496802000000000", 2),
        ("time", "1710496800000000", "1710496802000000", 2),
        ("time", "20240315100059", "20240315100101", 2),
        ("time", "20240315_235959", "20240316_000001", 2),
        ("elapsed", "0 days 23:59:59", "1 days 00:00:01", 2),
        ("time", "59:59.5", "00:01.5", 2),
        ("time", "45366", "45366.5", 43_200),
        ("Time (µs)", "0", "2000000", 2),
        ("MJD", "60000.5", "60001.5", 86_400),
        ("time", "2024-03-15 10:00:00 CET", "2024-03-15 10:00:02 CET", 2),
        ("millis", "0", "2000", 2),
        ("Seconds,Fractional Seconds", "1710496800,.25", "1710496800,.75", 0.5),
        ("Date,Time,Fractional Seconds", "3/15/2024,10:00:00,.75", "3/15/2024,10:00:01,.25", 0.5),
    ],
)
def test_ways_of_writing_time(log, heading, first, second, apart):
    found = log(f"{heading},a\n{first},5.1\n{second},5.2\n")
    assert found.times.seconds.tolist() == pytest.approx([0, apart])


def test_the_room_is_the_temperature_that_counts(log):
    found = log("time,a,temp,amb_rh,amb_temp\n0,5.1,36,40,23\n1,5.2,37,41,24\n")
    assert found.temperature.tolist() == [23, 24]


@pytest.mark.parametrize("heading", ["Reading", "Voltage"])
def test_the_channels_of_a_scanner_are_kept_apart(log, heading):
    found = log(f"{heading},time,Channel\n5.1,0,101\n7.1,1,102\n5.2,2,101\n7.2,3,102\n")
    assert readings(found) == {"101": [5.1, 5.2], "102": [7.1, 7.2]}


def test_meters_in_blocks_meet_at_equal_times(load):
    rows = "0,a,1\n1,a,2\n2,a,3\n1,b,2.1\n2,b,3.1\n3,b,4.1\n"
    data = load("time,meter,value\n" + rows, models=MODEL)
    assert [[e.x for e in p.intervals] for p in data.points] == [[1], [2, 2.1], [3, 3.1], [4.1]]
    assert not data.warnings


@pytest.mark.parametrize(
    ("heading", "function", "value"),
    [
        ("I_mA", "dci", 0.002),
        ("I (A)", "dci", 2),
        ("I_A", "dci", 2),
        ("U_rms", "acv", 2),
        ("OHM4W", "ohms", 2),
    ],
)
def test_a_symbol_names_the_function(log, heading, function, value):
    (series,) = log(f"time,{heading}\n0,2\n1,2\n").series
    assert (series.measurand.function, series.values[0]) == (function, value)


def test_both_cures_for_a_function_with_a_prefix(log):
    content = "time,function,value\n0,DC mV,100\n1,DC mV,100\n"
    assert log(content, columns={"unit": "2"}).series[0].values[0] == 0.1
    assert log(content, unit="V").series[0].values[0] == 100


def test_a_laboratorys_method_is_no_function(load):
    (point,) = load("lab,type,value,u\nA,AC,1.1 m,0.1 m\nB,DC,1.2 m,0.1 m\n").points
    assert [each.x for each in point.intervals] == [1.1, 1.2]


def test_dated_results_are_a_comparison(load):
    (point,) = load("date,value,u\n2020-01-15,10.1,0.2\n2020-02-15,10.2,0.2\n").points
    assert [each.x for each in point.intervals] == [10.1, 10.2]
    rows = "".join(f"{lab},2020-0{n}-15,10,1\n" for n, lab in enumerate("PAPBPC", 1))
    with pytest.raises(InputError, match="duplicate name 'P'"):
        load("lab,date,value,u\n" + rows)


def test_the_headings_of_a_key_comparison(load):
    (point,) = load("Lab i,xi / µV,ui / µV,Di / µV,Ui / µV\nA,1,2,0,4\nB,3,2,2,4\n", k=2).points
    assert [(e.name, e.x, e.w / e.k) for e in point.intervals] == [
        ("A", 1e-6, 2e-6),
        ("B", 3e-6, 2e-6),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "setv,3458a,34465a\n1,1.1,1.2\n5,5.1,5.2\n",
        "100E-2,110E-2,120E-2\n500E-2,510E-2,520E-2\n",
        "```csv\nsetv,a,b\n1,1.1,1.2\n5,5.1,5.2\n```\n",
        "time,setv,a,b\n10:00,1,1.1,1.2\n10:01,5,5.1,5.2\nTotal,6,6.2,6.4\n",
    ],
)
def test_neither_more_nor_fewer_rows_than_it_has(load, content):
    points = load(content, models=MODEL).points
    assert [[e.x for e in p.intervals[-2:]] for p in points] == [[1.1, 1.2], [5.1, 5.2]]


@pytest.mark.parametrize("row", ["(1),(1.1)", "1-,1.1-"])
def test_an_accountants_negative_is_no_heading(load, row):
    with pytest.raises(InputError, match=r"line 2.*not a number"):
        load(f"setv,3458A\n{row}\n5,5.1\n6,6.1\n")


def test_a_divider_has_no_summary(cli, tmp_path):
    (tmp_path / "t.csv").write_text("input,output\n10,1\n10,1\n")
    assert cli("fuse", "t.csv", "--summary").refused("`ratio`")
