"""`check`."""

from ...errors import InputError
from ..options import Json, LinkOptions
from ..terminal import show, show_json


def check(links: LinkOptions, json: Json = False) -> int:
    """Identify and read each instrument, with the output off.

    For each that fails it gives the likely cause and cure, and the exit status is 1.
    """
    from ...bench.opening import open_bench
    from ...runs.check import check as check_rig
    from ...runs.rig import Rig
    from ...views.camera.findings import displays, displays_record
    from ...views.data.findings import findings_record
    from ...views.text import findings
    from ..front_end import terminal_front_end

    with open_bench(links.where()) as bench, terminal_front_end(links.trace) as (front_end, _):
        if not bench.stations:
            raise InputError("the bench file names no instrument")
        rig = Rig(bench, front_end)
        found = check_rig(rig)
    if json:
        show_json(findings_record(found) | displays_record(found) | {"simulated": rig.simulated})
    else:
        show([*findings.findings(found), *displays(found)], rig.simulated)
    return int(any(each.problem for each in found))
