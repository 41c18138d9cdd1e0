"""Builds a bench from its definition, serves it, and writes the bench file that reaches it."""

import asyncio
import contextlib
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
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
from .definition import CameraDefinition, Definition, Device, LinkKind, MeterDefinition
from .device import Ieee488Device, Wired
from .faults import Faults
from .fluke8508 import SimFluke8508
from .handhelds import HANDHELDS, SimTextMeter
from .hands import ReachableMeter, SimHands
from .hp3458 import SimHP3458
from .keithley import keithley
from .ports import PtyPort, SocketPort
from .prologix import Prologix
from .scpi import Scpi
from .system_meter import SystemMeter

_DIAL_FAULTS = ("wrong-function", "on-current", "low-battery")
_METERS: dict[str, Callable[[Circuit, MeterDefinition, Converter, Faults], Wired]] = {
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


class _Bench:
    """The running devices of one definition."""

    def __init__(
        self, definition: Definition, catalogue: Catalogue, time_scale: float, log: TextIO | None
    ) -> None:
        self._definition, self._catalogue = definition, catalogue
        self._circuit = Circuit(definition, time_scale, log)
        self._meters: list[ReachableMeter] = []
        self._adapter: tuple[Prologix, str] | None = None
        self._folder: Path | None = None
        self._tasks: list[asyncio.Task[None]] = []
        self.cleanup = contextlib.ExitStack()

    async def start(self) -> str:
        """Switch everything on, and return the text of the bench file."""
        definition, circuit = self._definition, self._circuit
        self._meters = [self._reachable(meter) for meter in definition.meters]
        filmed = await self._film()
        tables = [
            _table(
                "# A simulated bench. These addresses answer only while its simulator runs.",
                simulated=True,
                time_scale=circuit.time_scale,
                max_volts=definition.max_volts,
                max_amps=definition.max_amps,
                prewired=definition.prewired and bool(definition.source),
                stale_after=definition.stale_after,
                hands=await self._hands() if filmed or definition.source else None,
            )
        ]
        if source := definition.source:
            spec = self._catalogue.find(source.model)
            if spec.driver != "fluke55xx":
                raise InputError(f"the {spec.model} cannot be simulated as a source")
            faults = Faults(circuit, "calibrator", source.faults)
            keys = await self._plug(SimCalibrator(circuit, source, spec, faults), source, "visa")
            tables.append(_table("[source]", **keys))
        for index, (meter, own) in enumerate(zip(definition.meters, self._meters, strict=True)):
            tables.append(await self._meter(meter, own, filmed.get(index, {})))
        self._circuit.served()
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

    async def _hands(self) -> str:
        hands = SimHands(self._circuit, {each.converter.hookup.name: each for each in self._meters})
        address = await hands.open()
        self.cleanup.callback(hands.close)
        return address

    async def _film(self) -> dict[int, dict[str, object]]:
        """Start the camera, and return its meters' keys by their place."""
        circuit, meters = self._circuit, self._definition.meters
        names = {i: meter.name or meter.model for i, meter in enumerate(meters) if meter.camera}
        if not names:
            return {}
        require()
        from .camera.meter import Filmed
        from .camera.server import Phone

        filmed = []
        for index, name in names.items():
            own = self._meters[index]
            filmed.append(Filmed(circuit, name, own.converter, own.faults))
            own.turned = filmed[-1].turned
        phone = Phone(
            circuit, self._definition.camera or CameraDefinition(), [each.prop for each in filmed]
        )
        picture = self._scratch() / "camera.jpg"
        picture.write_bytes(phone.setup_picture())
        windows = [phone.scene.window(place) for place in range(len(filmed))]
        shared = {"camera": await phone.open(), "picture": str(picture)}
        self.cleanup.callback(phone.close)
        self._tasks += [asyncio.create_task(each.run()) for each in filmed]
        self._tasks.append(asyncio.create_task(phone.run()))
        return {
            index: {**shared, "window": window, "timeout": meters[index].timeout}
            for index, window in zip(names, windows, strict=True)
        }

    def _scratch(self) -> Path:
        if self._folder is None:
            folder = tempfile.TemporaryDirectory(prefix="benchfuse-sim-")
            self._folder = Path(self.cleanup.enter_context(folder))
        return self._folder

    async def _meter(
        self, meter: MeterDefinition, own: ReachableMeter, filmed: dict[str, object]
    ) -> str:
        name, kind = meter.name or meter.model, _METERS.get(own.converter.spec.driver)
        keys: dict[str, object] = {"model": meter.model, **filmed}
        if not (meter.typed or filmed):
            device = (kind or SimTextMeter)(self._circuit, meter, own.converter, own.faults)
            usual = device.links[0] if isinstance(device, SystemMeter) else "socket"
            keys = await self._plug(device, meter, usual)
            keys["driver"] = None if kind else "text"
        role = meter.role if meter.role != "meter" else None
        keys |= {"role": role, "node": meter.node, "range": meter.range, "options": meter.options}
        keys |= {"wires": meter.wires, "lead_ohms": self._definition.lead_ohms}
        return _table("[[meters]]", name=name, **keys)

    async def _plug(self, device: Wired, entry: Device, usual: LinkKind) -> dict[str, object]:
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
        address = f"GPIB0::{self._adapter[0].attach(device)}::INSTR"
        return keys | {"address": address, "adapter": self._adapter[1]}

    async def _serve(self, device: Wired, link: LinkKind) -> str:
        self._tasks.append(asyncio.create_task(device.run()))
        if link == "pty":
            path = self._scratch() / f"tty{len(self._tasks)}"
            pty = PtyPort(device, path)
            pty.open()
            self.cleanup.callback(pty.close)
            return str(path)
        port = SocketPort(device)
        number = await port.open()
        self.cleanup.callback(port.close)
        if link == "visa":
            return f"TCPIP0::127.0.0.1::{number}::SOCKET"
        return f"socket://127.0.0.1:{number}"


async def _run(bench: _Bench, ready: Future[str], over: Future[None]) -> None:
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
                bench = _Bench(parsed, Catalogue([specs]), time_scale, record)
                thread = threading.Thread(target=asyncio.run, args=[_run(bench, ready, over)])
                thread.daemon = True
                thread.start()
                stack.callback(thread.join, 5)
                stack.callback(over.set_result, None)
                text = ready.result()
            except InputError as error:
                raise InputError(f"{origin}: {error}") from None
            yield text
