"""`spec list`, `spec show` and `spec mpe`."""

import contextlib
import os
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...rounding import either
from ...units import FUNCTIONS
from ..options import Json, Specs, Variant
from ..terminal import show as print_blocks
from ..terminal import show_json, warn, write

if TYPE_CHECKING:
    from ...views.text.blocks import Block

_FIRST_WIDE = "\u1100"
"""No character before this one takes two cells."""


def _models() -> list[str]:
    from ...spec import Catalogue

    return [spec.model for spec, *_ in Catalogue([])]


Model = Annotated[
    str, Argument(metavar="MODEL", help="In any case or spelling.", autocompletion=_models)
]


def _least_width() -> int:
    """A width that the terminal has, by whichever means rich would measure it."""
    stated = os.environ.get("COLUMNS", "")
    widths = [80, int(stated)] if stated.isdecimal() else [80]
    for stream in range(3):
        with contextlib.suppress(OSError):
            widths.append(os.get_terminal_size(stream).columns)
    return min(widths) - 1


def _print_briefly(blocks: "list[Block]") -> None:
    """Sentences that need no wrapping go out as they are, which spares the import of rich."""
    from ...views.text.glossary import spelt_out

    page = spelt_out(blocks)
    width, lines = _least_width(), [each for each in page if isinstance(each, str)]
    if lines == page and all(
        0 < len(each) <= width and each.isprintable() and max(each) < _FIRST_WIDE for each in lines
    ):
        write("".join(f"{each.rstrip()}\n" for each in lines))
    else:
        print_blocks(blocks)


def list_(specs: Specs = None, json: Json = False) -> None:
    """List every model, and what its figures rest on."""
    from ...spec import Catalogue, user_folder
    from ...views.data.specs import spec_record
    from ...views.text import specs as view

    catalogue = Catalogue([specs])
    if json:
        show_json({"models": [spec_record(spec) for spec, *_ in catalogue]})
    else:
        print_blocks([*view.listing(catalogue), f"Your own spec files go in {user_folder()}"])


def show(
    model: Model,
    variant: Variant = None,
    function: Annotated[
        str | None, Option(metavar="NAME", help=f"Only this one: {either(FUNCTIONS)}.")
    ] = None,
    specs: Specs = None,
    json: Json = False,
) -> None:
    """Show a model's functions, ranges and accuracy, with their source."""
    from ...functions import Measurand, function_named
    from ...spec import Catalogue
    from ...views.data.specs import spec_record
    from ...views.text import specs as view

    catalogue = Catalogue([specs])
    found = [catalogue.find(model, variant)] if variant else catalogue.variants(model)
    own, shown = found[0], [spec for each in found for spec in each.functions.values()]
    if function:
        name = own.at(Measurand(function_named(function).name)).function
        found = shown = list({e.variant: e for e in shown if e.function == name}.values())
    if json:
        show_json(spec_record(found[0]) | {"variants": [spec_record(each) for each in found]})
    else:
        print_blocks(view.sheets(own, shown))


def mpe(
    model: Model,
    reading: Annotated[
        str,
        Argument(metavar="READING", help="Such as 9.993, 199.9mV, 10V@1kHz, 100mA or 1kohm."),
    ],
    range: Annotated[
        str | None, Option(metavar="SIZE", help="By default the smallest that holds the reading.")
    ] = None,
    variant: Variant = None,
    specs: Specs = None,
    json: Json = False,
) -> None:
    """Work out the maximum permissible error of a reading."""
    from ...cautions import Caution
    from ...errors import InputError
    from ...functions import Setting
    from ...quantities import parse_amount, parse_volts
    from ...spec import Catalogue
    from ...views.data.specs import mpe_record
    from ...views.text import specs as view

    whole = Catalogue([specs]).find(model, variant)
    # A reading may have a decimal comma, as a set-point may not.
    size, at, frequency = reading.partition("@")
    point = Setting.parse(size.replace(",", ".") + at + frequency)
    spec, value = whole.at(point.measurand), point.value
    stated = None
    if range is not None:
        stated = parse_volts(range) if spec is whole else parse_amount(range, spec.unit)
    used = spec.pick(value, stated)
    try:
        spec.specified(value, stated)
    except InputError as error:
        if used.holds(point.frequency):
            raise
        known = view.bands(whole.functions[spec.function], used.range)
        raise InputError(f"{error}; {known}") from None
    if json:
        show_json(mpe_record(spec, value, used))
    else:
        _print_briefly(list(view.mpe(spec, value, used)))
    if spec.unconfirmed(used):
        warn([Caution("unconfirmed-range", model=spec.model)])
