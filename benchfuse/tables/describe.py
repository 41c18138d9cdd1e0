"""Whether a table is a set of inputs, a sweep or a log, and the description that says all this."""

from collections import Counter

from ..description import ColumnRole, Description, Form
from ..functions import DC_VOLTS
from .columns.headings import STATED
from .columns.roles import Roles
from .vocabulary import NO, parse_function

_SHORT = 20
_LONG = 200


def stated(roles: Roles) -> bool:
    """Whether the table gives uncertainties of its own."""
    given = {*roles.fields, *(name for each in roles.sources for name in each.own)}
    spread = any(roles.contents[each.column].spread for each in roles.sources)
    return spread or bool(given & {*STATED, "low"})


def _names_recur(roles: Roles) -> bool:
    fields = roles.fields
    rows = [row.cells for row in roles.sheet.head]
    if "include" in fields:
        rows = [cells for cells in rows if cells[fields["include"]].lower() not in NO]
    if "exclude" in fields:
        rows = [cells for cells in rows if cells[fields["exclude"]].lower() in NO]
    if "role" in fields:
        rows = [e for e in rows if e[fields["role"]].lower() not in ("excluded", "unused")]
    column = roles.naming[0]
    counts = Counter(cells[column] for cells in rows)
    # A comparison's pilot measures again and again, but the others only once.
    recurring = sum(count > 1 for count in counts.values())
    return 3 * len(counts) <= 2 * len(rows) > 0 and 2 * recurring >= len(counts)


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
        alone = len(roles.sources) == 1 and "name" not in fields
        return "log" if timed or long or alone else "inputs"
    if any(roles.contents[n].cells for n in roles.naming):
        return "log" if (timed or "index" in fields) and _names_recur(roles) else "inputs"
    # Results with uncertainties of their own are often dated, but only a log's have times of day.
    clocked = any(not roles.contents[n].dates_only for n in roles.columns("time"))
    return "log" if clocked or not stated(roles) else "inputs"


def any_function(roles: Roles, form: Form) -> bool:
    """Whether units other than volts name a meter's functions here, as in no comparison."""
    headings = [roles.headings[each.column].text for each in roles.sources]
    if form == "log" or "function" in roles.fields:
        return True
    worded = any(
        (found := parse_function(text)) and found.base != DC_VOLTS.unit for text in headings
    )
    metered = any(map(roles.models.named, headings))
    return (worded and form == "sweep") or not stated(roles) or metered


def description(roles: Roles, form: Form, notes: dict[int, str]) -> Description:
    sheet, columns = roles.sheet, []
    for place, heading in enumerate(sheet.header.cells):
        if heading or roles.contents[place].cells:
            note = notes.get(place) or ("guessed" if place in roles.guessed else "")
            columns.append(ColumnRole(place + 1, heading, roles.roles.get(place, "unused"), note))
    return Description(form, sheet.header.line or None, tuple(columns), sheet.layout)
