"""A newcomer who looks up a type's name finds one thing."""

import ast
import re
from collections import defaultdict

from tests.support import ROOT


def types_in(path):
    """Its classes and its aliases, whether private or not."""
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.ClassDef):
            yield node.name.lstrip("_")
        elif isinstance(node, ast.Assign):
            yield from re.findall(r"^_?([A-Z]+[a-z]\w*)$", ast.unparse(node.targets[0]))


def test_each_type_name_has_one_meaning():
    homes = defaultdict(list)
    for package in ("benchfuse", "drivers", "sim"):
        for path in (ROOT / package).rglob("*.py"):
            for name in types_in(path):
                homes[name].append(path.relative_to(ROOT).as_posix())
    assert {"Bench", "Point", "Floats"} <= homes.keys()
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
