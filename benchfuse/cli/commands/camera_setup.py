"""`camera setup`."""

from typing import Annotated

from typer import Option

from ...errors import InputError
from ..options import BenchOptions
from ..terminal import tell, write

_SIMULATION = "camera"


def camera_setup(
    which: BenchOptions,
    camera: Annotated[
        str | None,
        Option(metavar="0|URL", help="A webcam's number or a stream's URL. By default it asks."),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's link.")] = False,
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="The page's port; 0 is any free one.")
    ] = 0,
) -> None:
    """Aim a camera and mark the meters' displays, on a page in your browser.

    Saving writes them into the bench file, or creates one. With --sim nothing is kept.
    """
    from ...camera import require

    require()

    import contextlib
    import tempfile
    import threading
    import webbrowser
    from pathlib import Path

    from ...bench.editing import read_original
    from ...bench.opening import USUAL_FILE
    from ...bench.plugins import find_simulation, simulator
    from ...safety.stop import POLL, stopping
    from ...views.camera.marking import Marking
    from ...views.camera.server import serving

    path = which.bench or USUAL_FILE
    if which.simulated and camera is not None:
        raise InputError("--camera names a real camera and --sim simulated ones; choose one")
    with stopping() as stop, contextlib.ExitStack() as stack:
        if which.simulated:
            name = which.sim_bench or _SIMULATION
            found = find_simulation(name, 1.0)
            serve = simulator(found.simulator).serve
            text = stack.enter_context(serve(found.definition, name, 1.0, which.specs, None))
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), USUAL_FILE)
            path.write_text(text, encoding="utf-8")
        original = read_original(path, which.specs)
        if which.simulated and not any(each.watched for each in original.bench.meters):
            raise InputError(f"that simulated bench has no camera; try --sim-bench {_SIMULATION}")
        marking = Marking(original, camera, tell, throwaway=which.simulated)
        stack.callback(marking.close)
        link = stack.enter_context(serving(marking.actions, port))
        tell("Set up the camera on this page. The link works once; Finish or Ctrl-C ends it.")
        write(f"{link}\n")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        while not marking.finished.wait(POLL):
            stop.check()
    if not marking.saved:
        tell("Nothing was saved.")
    elif not which.simulated:
        option = "" if path == USUAL_FILE else f" --bench {path}"
        tell(f"Now run `benchfuse check{option}`")
