"""Every example in the manual and the help runs, and every link leads somewhere."""

import re
import shlex
import shutil
import tomllib
from typing import get_args

import pytest

from benchfuse.bench.config import BenchFile, MeterEntry, read_bench
from benchfuse.cli.app import JOBS
from benchfuse.readings import Status
from benchfuse.session.events import Event
from benchfuse.spec import Catalogue
from benchmarks.terminal import Terminal
from tests.support import EXAMPLES, ROOT

PAGES = {
    page.name: page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
FOR_DEVELOPERS = set(re.findall(r"\(docs/(.*?)\)", PAGES["README.md"].split("For developers")[1]))
HELP = [f"benchfuse {c.__name__} {example}" for job in JOBS.values() for c, example in job.items()]
SESSION_FIRST = "benchfuse sweep --sim 3 9 15 --out run.jsonl"
SCRIPTS = PAGES | {"--help": "\n".join(["```sh", SESSION_FIRST, *HELP, "```"])}
SLOW = {"--help", "README.md", "certificates.md", "fit.md", "live.md", "python.md", "simulator.md"}


def blocks(text, languages):
    return re.findall(rf"(?ms)^```({languages})\n(.*?)^```", text)


def run(served, cli, line):
    command, *words = shlex.split(line, comments=True)[1:]
    if "--live" in words or (command == "live" and "--duration" not in words):
        terminal = Terminal(served, command, *words)
        terminal.expect("agree")
        terminal.send("q")
        return terminal.status()
    if command == "sim" and "--list" not in words:
        terminal = Terminal(served, command, *words)
        terminal.expect("Ctrl-C ends it")
        terminal.send("\x03")
        return terminal.status() - 130
    if command in ("sweep", "live", "check", "standby"):
        return served.run(command, *words).returncode
    if command != "init":
        return cli(command, *words).status
    # The simulated bench stands in for the real addresses that a user would now fill in.
    kept = served.bench.rename(served.folder / "kept")
    status = cli(command, *words).status
    kept.replace(served.bench)
    return status


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name in SLOW else ())
        for name, text in sorted(SCRIPTS.items())
        if blocks(text, "sh|python")
    ],
)
def test_examples_run(name, bench, cli):
    served = bench('source = { model = "5520A" }\nmeters = [{ model = "UT61E" }]')
    shutil.copytree(EXAMPLES, served.folder / "examples")
    if name == "--help":
        shutil.copy(EXAMPLES / "details.toml", served.folder)
    for language, text in blocks(SCRIPTS[name], "sh|python"):
        if language == "python":
            exec(text, {})
        for line in re.findall(r"(?m)^benchfuse .*", text) if language == "sh" else ():
            stated = re.search(r"# exit status (\d)", line)
            assert run(served, cli, line) == (int(stated[1]) if stated else 0), line


def test_the_sample_files_load(tmp_path, bench):
    def sample(page):
        return blocks(PAGES[page], "toml")[0][1]

    (tmp_path / "real.toml").write_text(sample("bench.md"), "utf-8")
    assert len(read_bench(tmp_path / "real.toml").meters) == 3
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs" / "own.toml").write_text(sample("specs.md"), "utf-8")
    assert Catalogue([tmp_path / "specs"]).find("MY-68").basis == "user"
    assert tomllib.loads(bench(sample("simulator.md")).bench.read_text())["max_volts"] == 60


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "drivers/README.md",
        "sim/README.md",
        *(f"docs/{e}" for e in sorted(PAGES) if e != "README.md"),
    ],
)
def test_links(name):
    links = re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", (ROOT / name).read_text("utf-8"))
    for target, anchor in links:
        page = (ROOT / name).parent / target if target else ROOT / name
        assert page.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_index_lists_every_page():
    index = PAGES["README.md"].partition("## Manual")[2]
    assert {*re.findall(r"\(docs/(.*?)\)", index), "README.md"} == PAGES.keys()


@pytest.mark.parametrize("name", sorted(PAGES.keys() - FOR_DEVELOPERS))
def test_users_pages_spell_out_abbreviations(name):
    text = " ".join(PAGES[name].split())
    for short, full in {
        "MPE": "maximum permissible error",
        "IF&PA": "interval fusion with preference aggregation",
    }.items():
        if short in text:
            first = text.index(short)
            assert full in text[max(first - 80, 0) : first + 80].lower(), short


def test_every_key_and_status_is_described():
    records = {each.__struct_config__.tag: each.__struct_fields__ for each in get_args(Event)}
    for page, names in {
        "bench.md": {*BenchFile.__struct_fields__, *MeterEntry.__struct_fields__}
        - {"meters", "source"},
        "sessions.md": set(records).union(*records.values()),
        "troubleshooting.md": set(Status),
    }.items():
        assert names - set(re.findall(r"`([\w-]+)`", PAGES[page])) == set(), page
