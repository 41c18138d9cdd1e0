"""What benchfuse gives a driver, and what it asks of one. docs/drivers.md has an example."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Protocol, TypeVar, runtime_checkable

import msgspec

from ..errors import InputError
from ..files.toml import convert
from ..functions import DCV, Setting
from ..readings import Reading
from ..spec import Spec
from .address import Address

T = TypeVar("T", bound=msgspec.Struct)

Parity = Literal["none", "even", "odd"]
Trace = Callable[[str, str, bytes], None]
"""Takes an instrument's name, ">" or "<", and the bytes sent or received."""


class CancelledError(Exception):
    """Raised out of a wait whose result is no longer wanted."""


class Operator(Protocol):
    """The person at the bench."""

    @property
    def interactive(self) -> bool:
        """False when answers come from a pipe, where asking twice would shift every later one."""

    def ask(self, prompt: str) -> str | None:
        """One line, or None at the end of the input."""

    def tell(self, message: str) -> None: ...

    def discard(self) -> None:
        """Forget what was typed before now, which cannot be an answer to what comes next."""


@dataclass(frozen=True)
class Identity:
    """What an instrument says it is. All is empty for one that cannot say."""

    text: str = ""
    model: str = ""
    serial: str = ""

    @property
    def simulated(self) -> bool:
        return self.serial.startswith("SIMULATED")


@dataclass(frozen=True, kw_only=True)
class Setup:
    """An instrument's entry in the bench file, as its driver receives it."""

    name: str
    spec: Spec
    address: Address | None = None
    adapter: Address | None = None
    baud: int | None = None
    data_bits: int | None = None
    parity: Parity | None = None
    timeout: float | None = None
    visa_library: str | None = None
    range: Decimal | None = None
    camera: str | None = None
    """A device number, or a URL that may hold a password."""
    window: tuple[float, ...] | None = None
    picture: Path | None = None
    """The set-up picture: a whole frame of that camera, as it was when `window` was marked."""
    options: Mapping[str, Any] = field(default_factory=dict)
    time_scale: float = 1.0
    """Below 1 on a simulated bench, whose instruments run faster than real ones."""
    trace: Trace | None = None
    operator: Operator | None = None
    cancelled: Callable[[], bool] = bool

    def range_on(self, function: str) -> Decimal | None:
        """`range`, if it is for this function. It is one of DC volts."""
        return self.range if function == DCV else None

    def options_as(self, kind: type[T]) -> T:
        """The entry's `options` table, checked against the driver's own type."""
        return convert(dict(self.options), f"the options of {self.name}", kind)

    def no_options(self) -> None:
        """For a driver that has none."""
        for key in self.options:
            raise InputError(
                f"the options of {self.name}: unknown key `{key}`; its driver has none"
            )

    def check_cancelled(self) -> None:
        """Call this while waiting, so that a stop does not have to wait too."""
        if self.cancelled():
            raise CancelledError


@runtime_checkable
class Meter(Protocol):
    """Its constructor takes a `Setup` and does no I/O. Its methods are called from one thread.

    After any `InstrumentError` it is closed, and connected again before the next reading.
    """

    timeout: float
    """The most seconds that one `read` takes."""

    def connect(self) -> Identity: ...

    def discard(self) -> None:
        """Forget every reading that the meter has already begun."""

    def read(self) -> Reading:
        """The next reading begun after the last `connect` or `discard`."""

    def close(self) -> None: ...


@runtime_checkable
class Programmable(Protocol):
    """A meter whose range can be selected. Until it is, and after `connect`, it ranges by itself,
    or keeps to `Setup.range`.
    """

    def select(self, range: Decimal, /) -> None:
        """Keep to the range of its spec that has this name, and report it with each reading."""


@runtime_checkable
class Multimeter(Protocol):
    """A meter that can measure more than DC volts. After `connect`, it measures those."""

    functions: Collection[str]
    """All that its driver can read, by their names in a spec."""

    def configure(self, spec: Spec, wires: int, /) -> None:
        """From now on measure `spec.function`, at `spec.frequency`, and read it by this spec.

        `wires` is 2 or 4 on ohms. A programmable meter is left ranging by itself, since
        `Setup.range` is for DC volts alone. Any other meter only expects its dial to be there.
        """


@runtime_checkable
class Delayed(Protocol):
    """A meter whose readings come through a link with a delay of its own, such as a camera."""

    def changing(self, visibly: bool, /) -> None:
        """The output is about to change; if `visibly`, by enough that the display must follow.

        It may be called from any thread, and returns at once.
        """


@runtime_checkable
class Source(Protocol):
    """A calibrator. Each method is short, and raises `InstrumentError` unless it succeeded."""

    timeout: float
    """The most seconds that one reply takes."""

    def connect(self) -> Identity:
        """Open the link and send standby, before anything else."""

    def standby(self) -> None:
        """Switch the output off, and have the instrument confirm it."""

    def limits(self) -> tuple[Decimal, Decimal]:
        """The lowest and highest voltage that it is set to allow."""

    def program(self, volts: Decimal, /) -> None: ...

    def operate(self) -> None: ...

    def settled(self) -> bool: ...

    def confirm(self, volts: Decimal, /) -> None:
        """Check that the output is on, at this DC voltage, with no error reported."""

    def close(self) -> None:
        """Hand the front panel back, and close the link."""


@dataclass(frozen=True, kw_only=True)
class SourcePanel:
    """What a run must know of a calibrator besides its figures.

    Its driver gives one from the static method `source_panel(spec)`. That is called for standby
    too, when the spec may have no ranges.
    """

    post: str
    """The name of its terminals for volts and ohms."""
    current_post: str
    """The same for a current whose range names no `jack` in the spec."""
    sense_post: str = ""
    """Where a meter's sense leads go, for resistances under `four_wires_below` ohms."""
    four_wires_below: Decimal = Decimal(0)
    labels: Mapping[str, str] = field(default_factory=dict)
    """What to call a post before a person, where "NAME terminals" will not do."""
    settling: float
    """The most seconds that its maker allows it to settle."""
    by_hand: str
    """How a person switches it off, even if it was left in remote."""


@dataclass(frozen=True)
class Terminals:
    """Where a calibrator is to put its output."""

    post: str = "NORMAL"
    """One of its `SourcePanel`, or for a current the `jack` of its range in its spec."""
    wires: int = 2


@runtime_checkable
class Multifunction(Protocol):
    """A calibrator that can source more than DC volts, for which it still takes `program`.

    It is in standby whenever the function or the terminals are about to change.
    """

    functions: Collection[str]

    def current_limits(self) -> tuple[Decimal, Decimal]:
        """The lowest and highest current that it is set to allow."""

    def program_setting(self, setting: Setting, terminals: Terminals, /) -> None:
        """Also undo, and read back, whatever else shapes the output, such as an offset."""

    def confirm_setting(self, setting: Setting, terminals: Terminals, /) -> None:
        """Check that the output is on, just so, with no error reported."""
