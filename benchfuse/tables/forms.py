"""Whether a table is a set of inputs, a sweep or a log, and the description that says all this."""

import re

from ..description import Column, Description, Form
from .headings import Models
from .roles import STATED, Roles
from .vocabulary import said

_SHORT = 20
_LONG = 200
_NO = ("false", "no", "n", "0", "")


def stated(roles: Roles) -> bool:
    """Whether the table gives uncertainties of its own."""
    given = {*roles.fields, *(name for each in roles.sources for name in each.own)}
    cells = (cell for each in roles.sources for cell in roles.contents[each.column].cells)
    return bool(given & {*STATED, "low"}) or any(re.search(r"±|\+/?-|\d ?\(\d", c) for c in cells)


def _names_recur(roles: Roles) -> bool:
    fields = roles.fields
    rows = [row.cells for row in roles.sheet.head]
    if "include" in fields:
        rows = [cells for cells in rows if cells[fields["include"]].lower() not in _NO]
    if "exclude" in fields:
        rows = [cells for cells in rows if cells[fields["exclude"]].lower() in _NO]
    if "role" in fields:
        rows = [
            cells for cells in rows if cells[fields["role"]].lower() not in ("excluded", "unused")
        ]
    column = fields.get("name", fields.get("model", 0))
    return 3 * len({cells[column] for cells in rows}) <= 2 * len(rows) > 0


def form_of(roles: Roles) -> Form:
    fields, size, first = roles.fields, len(roles.sheet.head), roles.sources[0]
    timed = "time" in fields
    if fields.keys() & {"point", "repeat", "node"} or first.node or size < 2:
        return "sweep" if "nominal" in fields else "inputs"
    if "nominal" in fields:
        held = 50 * len(set(roles.contents[fields["nominal"]].cells)) <= size
        return "log" if timed and held and size > _LONG else "sweep"
    if first.name:
        steady = all(roles.contents[each.column].steady for each in roles.sources)
        long = size > _LONG or (steady and (size > _SHORT or "index" in fields))
        return (
            "log"
            if timed or long or (len(roles.sources) == 1 and "name" not in fields)
            else "inputs"
        )
    if fields.keys() & {"name", "model"}:
        return "log" if (timed or "index" in fields) and _names_recur(roles) else "inputs"
    return "log" if timed or not stated(roles) else "inputs"


def any_function(roles: Roles, form: Form, models: Models) -> bool:
    """Whether amperes and ohms are a meter's functions here, and not just a comparison's unit."""
    headings = [roles.headings[each.column].text for each in roles.sources]
    if form == "log" or "function" in roles.fields:
        return True
    worded = any((found := said(text)) and found.base != "V" for text in headings)
    return (worded and form == "sweep") or not stated(roles) or any(map(models.named, headings))


def describe(roles: Roles, form: Form, notes: dict[int, str]) -> Description:
    sheet = roles.sheet
    columns = (
        Column(
            place + 1,
            heading,
            roles.roles.get(place, "unused"),
            notes.get(place) or "guessed" * (place in roles.guessed),
        )
        for place, heading in enumerate(sheet.header.cells)
        if heading or roles.contents[place].cells
    )
    return Description(form, sheet.header.line or None, tuple(columns), sheet.layout)
