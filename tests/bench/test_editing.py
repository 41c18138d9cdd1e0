import codecs
import os

import pytest
import tomlkit

from benchfuse.bench.config import read_bench
from benchfuse.bench.editing import ChangedError, MarkedDisplay, read_original, save_marks
from benchfuse.errors import InputError

WINDOW = (10, 20, 130, 20, 130, 60, 10, 60)
KEYS = """\
camera = "0"
window = [10, 20, 130, 20, 130, 60, 10, 60]
picture = "bench-camera-ba7816bf.jpg"
"""  # FIPS 180's SHA-256 of "abc" begins so.
BEFORE = """\
# Стенд у окна
[[meters]]
name = "old"
model = 'M838'   # yellow
driver = "keyboard"  # for now

# The calibrator
[source]
model = "5520A"
address = "COM1"

[[meters]]  # on loan
model = "UT61E"
address = "COM3"
"""
AFTER = BEFORE.replace('driver = "keyboard"  # for now\n', f"{KEYS}# for now\n")


def mark(name="old", model="M838", camera="0", window=WINDOW):
    return MarkedDisplay(name=name, model=model, camera=camera, window=window, picture=b"abc")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "bench.toml").write_bytes(BEFORE.encode())
    return tmp_path / "bench.toml"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n"])
@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1251"),
    ],
)
def test_only_the_keys_change(path, start, encoding, end):
    path.write_bytes(start + BEFORE.replace("\n", end).encode(encoding))
    saved = save_marks(read_original(path), [mark()])
    assert path.read_bytes() == start + AFTER.replace("\n", end).encode(encoding)
    assert (path.parent / "bench-camera-ba7816bf.jpg").read_bytes() == b"abc"
    save_marks(saved, [mark("Größe 万", "MY-68")])
    assert [each.name for each in read_bench(path).meters] == ["old", "UT61E", "Größe 万"]


def test_a_new_meter_is_added_at_the_end(path):
    save_marks(read_original(path), [mark("new")])
    assert path.read_text("utf-8") == f'{BEFORE}\n[[meters]]\nname = "new"\nmodel = "M838"\n{KEYS}'


def test_each_line_keeps_its_own_end(path):
    path.write_bytes(BEFORE.replace("\n", "\r\n", 2).rstrip().encode())
    save_marks(read_original(path), [mark()])
    assert path.read_bytes() == AFTER.replace("\n", "\r\n", 2).encode()


def test_a_mark_is_moved_and_removed(path):
    marked = AFTER.replace("10, 60]\n", "10, 60]  # left\noptions = { delay = 1 }\n")
    path.write_bytes(marked.encode())
    saved = save_marks(read_original(path), [mark(window=(11, *WINDOW[1:]))])
    assert path.read_text("utf-8") == marked.replace("[10,", "[11,")
    save_marks(saved, [], ["old"])
    assert path.read_text("utf-8") == AFTER.replace(KEYS, "# left\n")


@pytest.mark.parametrize(
    "text",
    [
        'meters = [\n  { name = "old", model = "M838", driver = "keyboard" },  # kept\n]\n',
        'meters = [{ driver = "keyboard", name = "old", model = "M838" }]  # kept',
        '[[ meters ]]\n  "name" = "old"\n  model = "M838"  # kept',
        '[[meters]]\nname = "old"\nmodel = "M838"\ncamera = 1\n[meters.options]\ndelay = 1 # kept',
        "meters = []  # kept",
        "# kept",
    ],
)
def test_other_ways_to_write_the_meters(path, text):
    path.write_text(text)
    save_marks(read_original(path), [mark(), mark('"]\\ #', "MY-68", "http://a:b@127.0.0.1/v")])
    found = [(each.name, each.camera, each.entry.window) for each in read_bench(path).meters]
    assert found == [("old", "0", WINDOW), ('"]\\ #', "http://a:b@127.0.0.1/v", WINDOW)]
    assert "# kept" in path.read_text()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (mark("UT61E"), "read through its port"),
        (mark("OLD"), "two instruments are named"),
        (mark("new", "5520A"), "not a meter"),
        (mark("a\nb"), "control characters"),
    ],
)
def test_a_bad_result_replaces_nothing(path, wrong, words):
    with pytest.raises(InputError, match=words):
        save_marks(read_original(path), [wrong])
    assert (os.listdir(path.parent), path.read_bytes()) == (["bench.toml"], BEFORE.encode())


@pytest.mark.parametrize("name", ["bench.toml", "new.toml"])
def test_a_file_changed_meanwhile_is_kept(path, name):
    original = read_original(path.with_name(name))
    original.path.write_text("max_volts = 5")
    with pytest.raises(ChangedError):
        save_marks(original, [mark()])
    assert original.path.read_text() == "max_volts = 5"


def test_a_full_disk_leaves_the_file_whole(path, monkeypatch):
    def fsync(descriptor):
        if os.fstat(descriptor).st_size > len(b"abc"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match=r"bench\.toml: No space"):
        save_marks(read_original(path), [mark()])
    assert (path.read_bytes(), list(path.parent.glob(".*"))) == (BEFORE.encode(), [])


@pytest.mark.posix(reason="links and modes are POSIX's")
def test_a_link_stays_a_link_and_private_stays_private(path):
    real = path.rename(path.with_name("real"))
    real.chmod(0o600)
    path.symlink_to(real)
    save_marks(read_original(path), [mark()])
    assert (path.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)
    assert real.read_text("utf-8") == AFTER


def by_tomlkit_alone(text):
    """Each test below shows why a part of the editing is ours. When one fails, that part can go."""
    document = tomlkit.parse(text)
    del document["meters"][0]["driver"]
    document["meters"][0]["camera"] = "0"
    return tomlkit.dumps(document)


def test_tomlkit_alone_reorders_the_tables():
    assert by_tomlkit_alone(BEFORE).index("# on loan") < by_tomlkit_alone(BEFORE).index("[source]")


def test_tomlkit_alone_loses_a_dropped_keys_comment():
    assert "# for now" not in by_tomlkit_alone(BEFORE)


def test_tomlkit_alone_adds_a_key_under_the_next_tables_comment():
    assert '# The calibrator\ncamera = "0"' in by_tomlkit_alone(BEFORE)


def test_tomlkit_alone_mixes_line_ends():
    assert 'camera = "0"\n' in by_tomlkit_alone(BEFORE.replace("\n", "\r\n"))


def test_tomlkit_alone_refuses_a_byte_order_mark():
    with pytest.raises(tomlkit.exceptions.ParseError):
        by_tomlkit_alone("\ufeff" + BEFORE)


def test_tomlkit_alone_writes_letters_that_a_code_page_lacks():
    with pytest.raises(UnicodeEncodeError):
        tomlkit.dumps({"name": "Größe"}).encode("cp1251")
