"""`camera read`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Json, Specs
from ..terminal import tell, write


def camera_read(
    image: Annotated[Path, Argument(metavar="IMAGE", help="A photograph: JPEG, PNG or the like.")],
    window: Annotated[
        str,
        Option(metavar="X,Y,…", help="The display's four corners, clockwise from its top left."),
    ],
    model: Annotated[
        str | None, Option(metavar="NAME", help="Refuse what this model cannot show.")
    ] = None,
    specs: Specs = None,
    json: Json = False,
) -> int:
    """Read one display in a photograph. The exit status is 1 if it cannot be read."""
    from ...camera import require

    require()

    from json import dumps

    from ...camera.pictures import read_image
    from ...camera.reader import read_picture
    from ...camera.window import Window
    from ...spec import Catalogue
    from ...spec.formats import formats

    try:
        numbers = [float(each) for each in window.strip("[]").replace(",", " ").split()]
    except ValueError:
        raise InputError("--window takes eight numbers: x and y of four corners") from None
    corners = Window.of(numbers)
    possible = formats(Catalogue([specs]).find(model)) if model else ()
    picture = read_image(image)
    if not corners.inside(picture):
        height, width = picture.shape[:2]
        raise InputError(f"--window reaches beyond the picture's {width} × {height} pixels")
    seen = read_picture(picture, corners, possible)
    if json:
        why = {} if seen.text else {"reason": seen.reason}
        write(dumps({"text": seen.text} | why) + "\n")
    elif seen.text:
        write(f"{seen.text}\n")
    else:
        tell(f"Unreadable: {seen.reason}")
    return 0 if seen.text else 1
