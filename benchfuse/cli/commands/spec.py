"""`spec list`, `spec show` and `spec mpe`."""

from typing import Annotated

from typer import Argument, Option

from ..options import Json, Specs, Variant
from ..terminal import show as print_blocks
from ..terminal import show_json, warn


def _models() -> list[str]:
    from ...spec import Catalogue

    return [spec.model for spec, *_ in Catalogue([])]


Model = Annotated[
    str, Argument(metavar="MODEL", help="In any case or spelling.", autocompletion=_models)
]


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


def show(model: Model, variant: Variant = None, specs: Specs = None, json: Json = False) -> None:
    """Show a model's ranges and accuracy, with their source."""
    from ...spec import Catalogue
    from ...views.data.specs import spec_record
    from ...views.text import specs as view

    catalogue = Catalogue([specs])
    found = [catalogue.find(model, variant)] if variant else catalogue.variants(model)
    if json:
        show_json(spec_record(found[0]) | {"variants": [spec_record(each) for each in found]})
    else:
        print_blocks(block for each in found for block in view.sheet(each))


def mpe(
    model: Model,
    reading: Annotated[str, Argument(metavar="READING", help="Such as 9.993, -5 or 199.9mV.")],
    range: Annotated[
        str | None, Option(metavar="VOLTS", help="By default the smallest that holds the reading.")
    ] = None,
    variant: Variant = None,
    specs: Specs = None,
    json: Json = False,
) -> None:
    """Work out the MPE of a reading."""
    from ...quantities import parse_volts
    from ...spec import Catalogue
    from ...views.data.specs import mpe_record
    from ...views.text import specs as view

    spec, value = Catalogue([specs]).find(model, variant), parse_volts(reading)
    used = spec.pick(value, None if range is None else parse_volts(range))
    if json:
        show_json(mpe_record(spec, value, used))
    else:
        print_blocks(view.mpe(spec, value, used))
    if spec.unconfirmed(used):
        warn([f"the {spec.model}'s figures on this range are unconfirmed"])
