"""What the set-up page can ask for: the bench, a look through a camera, and a save."""

import contextlib
import threading
from collections.abc import Callable
from typing import Annotated, Any

import msgspec

from ...bench.config import MAX_METERS, MeterEntry, Station
from ...bench.editing import BenchAsRead, ChangedError, MarkedDisplay, read_original, save_marks
from ...camera.address import masked, parse_camera
from ...camera.stream import CameraStream, open_stream
from ...camera.window import Image, Window
from ...errors import InputError
from ...rounding import counted
from ...spec import Catalogue, Spec
from .preview import Preview, data_url, jpeg, preview
from .server import Action

_SAVED_QUALITY = 95
_FRAME_WAIT = 0.3


class _Display(msgspec.Struct, frozen=True):
    camera: int
    """Its place in the list. A camera's address may hold a password, so the page never has it."""
    window: Annotated[tuple[float, ...], msgspec.Meta(min_length=8, max_length=8)]
    name: str
    model: str


class _MarksBody(msgspec.Struct, frozen=True):
    marks: Annotated[tuple[_Display, ...], msgspec.Meta(max_length=MAX_METERS)]
    camera: int = 0


class _CameraBody(msgspec.Struct, frozen=True):
    camera: str


def _window(station: Station) -> tuple[float, ...] | None:
    return station.entry.window if isinstance(station.entry, MeterEntry) else None


class Marking:
    """One visit to the page. Its actions must be called one at a time."""

    def __init__(
        self,
        original: BenchAsRead,
        camera: str | None,
        tell: Callable[[str], None],
        throwaway: bool,
    ) -> None:
        """`throwaway` says that the bench file is a temporary copy of a simulated one."""
        self.finished = threading.Event()
        self.saved = False
        self._tell, self._throwaway = tell, throwaway
        self._cameras: list[str] = []
        self._streams: dict[str, CameraStream] = {}
        self._shown: dict[str, Image] = {}
        """The windows were judged against these frames, so these become the set-up pictures."""
        self._adopt(original)
        self._first = 0 if camera is None else self._place(parse_camera(camera))

    @property
    def actions(self) -> dict[str, Action]:
        decode = msgspec.json.decode
        return {
            "/bench": lambda _: self._bench(),
            "/camera": lambda body: self._add(decode(body, type=_CameraBody).camera),
            "/look": lambda body: self._look(decode(body, type=_MarksBody)),
            "/save": lambda body: self._save(decode(body, type=_MarksBody).marks),
            "/finish": lambda _: self._finish(),
        }

    def close(self) -> None:
        for stream in list(self._streams.values()):
            stream.close()

    def _adopt(self, original: BenchAsRead) -> None:
        bench = original.bench
        own = original.path.parent / bench.file.specs if bench.file.specs else None
        self._original, self._catalogue = original, Catalogue([own, original.specs])
        self._portless = {each.name: each for each in bench.meters if each.typed or each.watched}
        for camera in filter(None, (each.camera for each in bench.meters)):
            self._place(camera)

    def _place(self, camera: str) -> int:
        if camera not in self._cameras:
            self._cameras.append(camera)
        return self._cameras.index(camera)

    def _camera(self, place: int) -> str:
        if place not in range(len(self._cameras)):
            raise InputError("there is no such camera; load the page again")
        return self._cameras[place]

    def _bench(self) -> dict[str, Any]:
        meters = [
            {
                "name": name,
                "model": each.spec.model,
                "camera": each.camera and self._place(each.camera),
                "window": _window(each),
            }
            for name, each in self._portless.items()
        ]
        specs = [spec for spec, *_ in self._catalogue if spec.kind == "meter"]
        return {
            "file": "a trial: nothing is kept" if self._throwaway else str(self._original.path),
            "simulated": self._original.bench.file.simulated,
            "cameras": [masked(each) for each in self._cameras],
            "first": self._first,
            "meters": meters,
            "models": [e.model for e in sorted(specs, key=lambda e: e.driver != "keyboard")],
        }

    def _add(self, address: str) -> dict[str, Any]:
        camera = parse_camera(address)
        if self._throwaway:
            raise InputError("a simulated bench has only its own cameras")
        if camera not in self._cameras:
            with contextlib.ExitStack() as on_failure:
                stream = on_failure.enter_context(open_stream(camera))
                stream.first()
                on_failure.pop_all()
            self._streams[camera] = stream
        return {"place": self._place(camera), "bench": self._bench()}

    def _spec(self, display: _Display) -> Spec:
        station = self._portless.get(display.name)
        if not (display.name and display.model):
            raise InputError("choose which meter this is")
        if station and station.spec.model != display.model:
            raise InputError(f"{display.name} is the name of the {station.spec.model} already")
        return station.spec if station else self._catalogue.find(display.model)

    def _preview(self, image: Image, display: _Display) -> Preview:
        station = self._portless.get(display.name)
        try:
            spec = self._spec(display)
        except InputError as error:
            return Preview(None, str(error), preview(image, display.window, None).crop)
        return preview(image, display.window, spec, station.range if station else None)

    def _look(self, request: _MarksBody) -> dict[str, Any]:
        camera = self._camera(request.camera)
        if camera not in self._streams:
            self._streams[camera] = open_stream(camera)
        stream = self._streams[camera]
        frame = stream.next(None, _FRAME_WAIT)
        problem = stream.trouble()
        if problem or frame is None or (image := frame.image) is None:
            problem = problem or f"the camera {stream.name} sends damaged pictures"
            return {"problem": problem[0].upper() + problem[1:], "displays": []}
        self._shown[camera] = image
        return {
            "picture": data_url(jpeg(image)),
            "size": image.shape[1::-1],
            "displays": [self._preview(image, each) for each in request.marks],
        }

    def _marks(self, displays: tuple[_Display, ...]) -> list[MarkedDisplay]:
        """A camera that has not been looked through keeps its windows and its picture."""
        marks = []
        pictures = {camera: jpeg(image, _SAVED_QUALITY) for camera, image in self._shown.items()}
        for each in displays:
            camera, was = self._camera(each.camera), self._portless.get(each.name)
            if not (each.name and each.model):
                raise InputError("a display has no meter yet; choose one for it, or remove it")
            if sum(other.name == each.name for other in displays) > 1:
                raise InputError(f"two displays are marked as {each.name}; a meter has only one")
            model = self._spec(each).model
            if camera not in pictures:
                if was and (was.camera, _window(was)) == (camera, each.window):
                    continue
                raise InputError(f"{each.name}: the camera {masked(camera)} has shown no picture")
            try:
                Window.of(each.window)
            except InputError as error:
                raise InputError(f"{each.name}: {error}") from None
            window, picture = tuple(map(round, each.window)), pictures[camera]
            mark = MarkedDisplay(
                name=each.name, model=model, camera=camera, window=window, picture=picture
            )
            marks.append(mark)
        return marks

    def _marked(self) -> set[str]:
        return {name for name, each in self._portless.items() if _window(each)}

    def _save(self, displays: tuple[_Display, ...]) -> dict[str, Any]:
        original, before = self._original, self._marked()
        try:
            marks = self._marks(displays)
            self._adopt(save_marks(original, marks, before - {each.name for each in displays}))
        except ChangedError as error:
            self._adopt(read_original(original.path, original.specs))
            return {
                "saved": False,
                "message": f"{error}. Save again to put these displays in the file as it is now.",
                "arrived": sorted(self._marked() - before),
                "bench": self._bench(),
            }
        except InputError as error:
            raise InputError(f"Not saved: {error}") from None
        self.saved = True
        where = "a throwaway copy of the simulated bench" if self._throwaway else original.path
        lines = [f"Saved {counted(len(displays), 'display')} in {where}."]
        lines += [f"Warning: {each}." for each in self._warnings(displays)]
        for line in lines:
            self._tell(line)
        message = "\n".join(lines)
        return {"saved": True, "warned": len(lines) > 1, "message": message, "bench": self._bench()}

    def _warnings(self, displays: tuple[_Display, ...]) -> list[str]:
        found = [
            f"{name} has a camera but is not marked yet"
            for name, each in self._portless.items()
            if each.watched and not _window(each)
        ]
        for each in displays:
            image = self._shown.get(self._camera(each.camera))
            if image is not None and (reason := self._preview(image, each).reason):
                found.append(f"{each.name} is not read in the set-up picture ({reason})")
        return found

    def _finish(self) -> dict[str, str]:
        self.finished.set()
        return {"message": "The camera is free again, and this page can be closed."}
