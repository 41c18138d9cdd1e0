"""Builds a bench from its definition, serves it, and writes the bench file that reaches it."""

import asyncio
import contextlib
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import TextIO

from benchfuse.camera import require
from benchfuse.errors import InputError
from benchfuse.files.toml import parse_toml, toml_string
from benchfuse.files.writing import create
from benchfuse.spec import Catalogue

from .calibrator import SimCalibrator
from .circuit import Circuit
from .converter import Converter
from .definition import CameraDefinition, Definition, DeviceDefinition, LinkKind, MeterDefinition
from .device import Ieee488Device, Wired
from .faults import Faults
from .fluke8508 import SimFluke8508
from .handhelds import HANDHELDS, SimTextMeter
from .hands import ReachableMeter, SimHands
from .hp3458 import SimHP3458
from .keithley import keithley
from .ports import LoopbackServer, PtyPort, SocketPort
from .prologix import Prologix
from .scpi import Scpi
from .system_meter import SystemMeter

_DIAL_FAULTS = ("wrong-function", "on-current", "low-battery")
_METERS: dict[str, Callable[[Converter, Faults], Wired]] = {
    "fluke8508": SimFluke8508,
    "hp3458": SimHP3458,
    "keithley": keithley,
    "scpi": Scpi,
    **HANDHELDS,
}


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{toml_string(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    return toml_string(value) if isinstance(value, str) else str(value).lower()


def _table(header: str, **keys: object) -> str:
    stated = (f"{key} = {_toml(value)}\n" for key, value in keys.items() if value)
    return f"{header}\n{''.join(stated)}"


class _ServedBench:
    """The running devices of one definition."""

    def __init__(
        self, definition: Definition, catalogue: Catalogue, time_scale: float, log: TextIO | None
    ) -> None:
        self._definition, self._catalogue = definition, catalogue
        self._circuit = Circuit(definition, time_scale, log)
        self._adapter: tuple[Prologix, str] | None = None
        self._tasks: list[asyncio.Task[None]] = []
        self.cleanup = contextlib.ExitStack()

    async def start(self) -> str:
        """Switch everything on, and return the text of the bench file."""
        definition, circuit = self._definition, self._circuit
        meters = [self._reachable(meter) for meter in definition.meters]
        watched = [each for each in meters if each.converter.definition.camera]
        filmed = await self._film(watched) if watched else {}
        hands = None
        if watched or definition.source:
            hands = f"socket://127.0.0.1:{await self._listen(SimHands(circuit, meters))}"
        tables = [
            _table(
                "# A simulated bench. These addresses answer only while its simulator runs.",
                simulated=True,
                time_scale=circuit.time_scale,
                max_volts=definition.max_volts,
                max_amps=definition.max_amps,
                prewired=definition.prewired and bool(definition.source),
                stale_after=definition.stale_after,
                hands=hands,
            )
        ]
        if source := definition.source:
            spec = self._catalogue.find(source.model)
            if spec.driver != "fluke55xx":
                raise InputError(f"the {spec.model} cannot be simulated as a source")
            faults = Faults(circuit, "calibrator", source.faults)
            keys = await self._plug(SimCalibrator(circuit, source, spec, faults), source, "visa")
            tables.append(_table("[source]", **keys))
        for each in meters:
            tables.append(await self._meter(each, filmed.get(each.converter, {})))
        circuit.served()
        return "\n".join(tables)

    def _reachable(self, meter: MeterDefinition) -> ReachableMeter:
        circuit, name = self._circuit, meter.name or meter.model
        spec = self._catalogue.find(meter.model)
        programmable = spec.driver in _METERS and spec.driver not in HANDHELDS
        programmable &= not (meter.typed or meter.camera)
        for fault in meter.faults:
            if fault.kind in _DIAL_FAULTS and spec.driver not in HANDHELDS:
                raise InputError(f"{name}: only a UNI-T meter can report the fault {fault.kind!r}")
            if fault.kind == "wrong-dial" and programmable:
                raise InputError(f"{name}: the {spec.model} has no dial to turn wrongly")
        faults = Faults(circuit, name, meter.faults)
        return ReachableMeter(Converter(circuit, meter, name, spec), faults, programmable)

    async def _listen(self, server: LoopbackServer) -> int:
        port = await server.open()
        self.cleanup.callback(server.close)
        return port

    async def _film(self, meters: list[ReachableMeter]) -> dict[Converter, dict[str, object]]:
        """Start the camera, and return the keys of each of its meters."""
        require()
        from .camera.meter import FilmedMeter
        from .camera.server import Phone

        filmed = [FilmedMeter(each.converter, each.faults) for each in meters]
        camera = self._definition.camera or CameraDefinition()
        phone = Phone(self._circuit, camera, [each.drawn for each in filmed])
        picture = self._scratch / "camera.jpg"
        picture.write_bytes(phone.setup_picture())
        windows = [phone.scene.window(place) for place in range(len(filmed))]
        login = f"{camera.login}@" if camera.login else ""
        url = f"http://{login}127.0.0.1:{await self._listen(phone)}/video"
        keys: dict[Converter, dict[str, object]] = {}
        for meter, own, window in zip(meters, filmed, windows, strict=True):
            meter.turned = own.turned
            keys[meter.converter] = {"camera": url, "picture": str(picture), "window": window}
            self._tasks.append(asyncio.create_task(own.run()))
        self._tasks.append(asyncio.create_task(phone.run()))
        return keys

    @cached_property
    def _scratch(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="benchfuse-sim-")
        return Path(self.cleanup.enter_context(folder))

    async def _meter(self, own: ReachableMeter, filmed: dict[str, object]) -> str:
        meter, kind = own.converter.definition, _METERS.get(own.converter.spec.driver)
        keys: dict[str, object] = {"model": meter.model, **filmed}
        if filmed:
            keys["timeout"] = meter.timeout
        elif not meter.typed:
            device = (kind or SimTextMeter)(own.converter, own.faults)
            usual = device.links[0] if isinstance(device, SystemMeter) else "socket"
            keys = await self._plug(device, meter, usual)
            keys["driver"] = None if kind else "text"
        role = meter.role if meter.role != "meter" else None
        keys |= {"role": role, "node": meter.node, "range": meter.range, "options": meter.options}
        keys |= {"wires": meter.wires, "lead_ohms": self._definition.lead_ohms}
        return _table("[[meters]]", name=own.converter.name, **keys)

    async def _plug(
        self, device: Wired, entry: DeviceDefinition, usual: LinkKind
    ) -> dict[str, object]:
        """Start a device, and return the keys that reach it."""
        keys: dict[str, object] = {"model": entry.model, "timeout": entry.timeout}
        link = entry.link or usual
        if link in ("gpib", "visa") and not isinstance(device, Ieee488Device):
            raise InputError(f'the {entry.model} takes link = "socket" or "pty", not "{link}"')
        if isinstance(device, SystemMeter) and link not in device.links:
            raise InputError(f'the {entry.model} takes link = "{usual}", not "{link}"')
        if link != "gpib" or not isinstance(device, Ieee488Device):
            return keys | {"address": await self._serve(device, link)}
        if self._adapter is None:
            wanted = self._definition.adapter
            faults = Faults(self._circuit, "adapter", wanted.faults)
            adapter = Prologix(self._circuit, faults, wanted.model)
            adapter.verbose = wanted.verbose
            self._adapter = adapter, await self._serve(adapter, wanted.link)
        self._tasks.append(asyncio.create_task(device.run()))
        address = f"GPIB0::{self._adapter[0].bus.attach(device)}::INSTR"
        return keys | {"address": address, "adapter": self._adapter[1]}

    async def _serve(self, device: Wired, link: LinkKind) -> str:
        self._tasks.append(asyncio.create_task(device.run()))
        if link == "pty":
            path = self._scratch / f"tty{len(self._tasks)}"
            pty = PtyPort(device, path)
            pty.open()
            self.cleanup.callback(pty.close)
            return str(path)
        number = await self._listen(SocketPort(device))
        if link == "visa":
            return f"TCPIP0::127.0.0.1::{number}::SOCKET"
        return f"socket://127.0.0.1:{number}"


async def _run(bench: _ServedBench, ready: Future[str], over: Future[None]) -> None:
    with bench.cleanup:
        try:
            ready.set_result(await bench.start())
        except Exception as error:
            ready.set_exception(error)
        await asyncio.wrap_future(over)


class Simulator:
    """The built-in simulator, as benchfuse finds it through its entry point."""

    def benches(self) -> dict[str, str]:
        found = sorted(files(f"{__package__}.benches").iterdir(), key=lambda each: each.name)
        return {
            each.name.removesuffix(".toml"): each.read_text(encoding="utf-8")
            for each in found
            if each.name.endswith(".toml")
        }

    @contextlib.contextmanager
    def serve(
        self, definition: str, origin: str, time_scale: float, specs: Path | None, log: Path | None
    ) -> Iterator[str]:
        parsed = parse_toml(definition, origin, Definition)
        ready, over = Future[str](), Future[None]()
        with contextlib.ExitStack() as stack:
            record = None
            if log:
                create(log).close()
                record = stack.enter_context(log.open("w", buffering=1, encoding="utf-8"))
            try:
                bench = _ServedBench(parsed, Catalogue([specs]), time_scale, record)
                running = _run(bench, ready, over)
                thread = threading.Thread(target=asyncio.run, args=[running], daemon=True)
                thread.start()
                stack.callback(thread.join, 5)
                stack.callback(over.set_result, None)
                text = ready.result()
            except InputError as error:
                raise InputError(f"{origin}: {error}") from None
            yield text
