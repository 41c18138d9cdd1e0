import tomllib

import pytest

from benchfuse import InputError
from benchfuse.files.toml import parse_toml, toml_string


def test_a_no_break_space_is_named_where_it_is_the_cause():
    with pytest.raises(InputError, match=r"line 1.*no-break space"):
        parse_toml("max_volts =\xa060", "it", dict)
    with pytest.raises(InputError, match="decimal point"):
        parse_toml('name = "a\xa0b"\nmax_volts = 1,5', "it", dict)


def test_any_text_comes_back_from_its_toml_string():
    text = "".join(map(chr, [*range(0x300), 0x2028, 0xFEFF, 0x1F600]))
    assert tomllib.loads(f"text = {toml_string(text)}") == {"text": text}
