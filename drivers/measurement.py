"""What a meter with a dial shows, whichever function it is on, and whether that is expected."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal

from benchfuse.bench.protocols import Setup
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec
from benchfuse.spec.display import wrong_function


@dataclass(frozen=True)
class Measurement:
    function: str
    """One of "dcv", "acv", "dci", "aci", "ohms" and "other"."""
    dial: str
    """The function in a person's words."""
    value: Decimal | None = None
    """In V, A or Ω, with the digits shown. None on overload."""
    range: Decimal | None = None
    _: KW_ONLY
    obstacle: str = ""
    """Why the value is not that of the input now, such as HOLD, and the cure."""
    low_battery: bool = False


def as_expected(shown: Measurement, raw: str, expected: str) -> Reading:
    """The measurement as a reading of the function expected, or the reason why it is none."""
    # The function comes before all else: a current input is a short circuit, whatever it shows.
    if shown.function != expected:
        return wrong_function(shown.dial, shown.function, raw, expected)
    if shown.obstacle:
        return Reading(
            None, Status.WRONG_FUNCTION, raw=raw, detail=shown.obstacle, function="other"
        )
    if shown.low_battery:
        detail = "its spec is void; change the battery"
        return Reading(None, Status.LOW_BATTERY, shown.range, raw, detail)
    if shown.value is None:
        return Reading(None, Status.OVERLOAD, shown.range, raw)
    return Reading(shown.value, range=shown.range, raw=raw)


class Dialled:
    """A meter whose function is set by hand, so that its driver can only expect one."""

    functions = ("dcv", "acv", "dci", "aci", "ohms")
    tells_function = True

    def __init__(self, setup: Setup) -> None:
        self._setup, self.spec = setup, setup.spec

    def configure(self, spec: Spec, wires: int, /) -> None:
        self.spec = spec

    def _start_over(self) -> None:
        self.configure(self._setup.spec, 2)

    @property
    def _fixed(self) -> Decimal | None:
        return self._setup.range_on(self.spec.function)


class Unlabelled(Dialled):
    """One whose digits may come without their unit."""

    tells_function = False
    _expected: Decimal | None = None

    def expect(self, range: Decimal | None, /) -> None:
        """The range that a person was told to turn the dial to, if any.

        It may come before the `connect` or `configure` for the same reading, so it outlasts them.
        """
        self._expected = range

    @property
    def _dial(self) -> Decimal | None:
        return next((e.range for e in self.spec.ranges if e.range == self._expected), None)


def flags_in(data: bytes, names: tuple[tuple[str, ...], ...]) -> frozenset[str]:
    """The names of the bits that are set. Each byte has four, for bits 3 to 0."""
    return frozenset(
        name
        for byte, four in zip(data, names, strict=True)
        for bit, name in zip((8, 4, 2, 1), four, strict=True)
        if byte & bit and name
    )
