"""Requests in words, and what a typed answer to one means."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from ..bench.wiring import Hookup, Wiring
from ..runs.requests import (
    Answer,
    AskConsent,
    DriverQuestion,
    EnterReading,
    MeasureAgain,
    ReadingRound,
    Reply,
    Request,
    Rewire,
    Turn,
    TurnDials,
)
from ..spec import Spec
from ..units import FUNCTIONS

STOP_WORDS = ("q", "quit", "stop", "exit", "abort", "cancel")
_YES, _NO = ("y", "yes"), ("n", "no", "false")
_READY = ("", *_YES, "go", "ok", "done")


def dial_position(spec: Spec, dial: Decimal) -> str:
    """`20 V`, or `mA` on a meter that ranges by itself there."""
    return spec.spelt(dial) if spec.dial else spec.named(dial).dial or spec.unit


def dial_words(spec: Spec, dial: Decimal) -> str:
    """`DC 20 V`, `AC mA` or `2 kΩ`."""
    return f"{FUNCTIONS[spec.function].coupling} {dial_position(spec, dial)}".lstrip()


def dials(turns: Iterable[Turn]) -> str:
    each = (f"{turn.meter} to {dial_words(turn.spec, turn.range)}" for turn in turns)
    return f"Set the dial of {', and of '.join(each)}."


def _meter(each: Hookup, wiring: Wiring, programmable: bool) -> str:
    jack = f"the {each.jack.name} jack and COM" if each.jack else "the V/Ω jack and COM"
    four_wires = wiring.terminals.wires == 4
    sense = f", and its sense jacks to {wiring.panel.sense_post}" if four_wires else ""
    dial = "" if programmable else f"; dial on {dial_words(each.spec, each.lowest.range)}"
    return f"{each.meter.name}: {jack}{sense}{dial}."


def instructions(request: Rewire) -> Iterator[str]:
    """A line for the calibrator, one for each meter, and one for those to take off."""
    wiring = request.wiring
    function, post = FUNCTIONS[wiring.measurand.function], wiring.terminals.post
    whom = wiring.hookups[0].meter.name
    if function.leads_add:
        whom += " with four wires" if wiring.terminals.wires == 4 else " with two wires"
    elif len(wiring.hookups) > 1:
        whom = f"the meters in {function.wiring}"
    terminals = wiring.panel.labels.get(post, f"{post} terminals")
    yield f"Connect {whom} to the calibrator's {terminals}."
    for each in wiring.hookups:
        yield _meter(each, wiring, each.meter.name in request.programmable)
    if wiring.apart:
        yield f"Disconnect {', '.join(each.name for each in wiring.apart)}."


def _invitation(state: ReadingRound) -> str:
    if state.point is None:
        said = ""
    elif state.off:
        said = f"The output is off again; give what was shown at {state.point}. "
    else:
        said = f"OUTPUT ON at {state.point}{', to try the wiring' if state.trial else ''}. "
        if state.time_limit is not None:
            said += f"It goes off in {state.time_limit:.0f} s, so note the displays first. "
        elif state.max_wait is not None:
            said += f"It goes off after {state.max_wait:g} s with no answer. "
    return f"{said}Type each display (OL; blank to skip; q to stop)."


def preamble(request: Request) -> Iterator[str]:
    """The lines that come before the prompt, or that stand for it where nobody is asked."""
    if isinstance(request, Rewire):
        if request.problem:
            yield f"The wiring seems wrong: {request.problem}."
        title = FUNCTIONS[request.point.function].title
        yield f"Next is {title}, from {request.point}. The output is off."
        yield from (f"  {each}" for each in instructions(request) if request.by_hand)
    elif isinstance(request, EnterReading):
        if request.opens:
            yield _invitation(request.opens)
        if request.unseen:
            yield f"  The camera cannot read {request.meter.name}: {request.unseen}."
        if request.problem:
            yield f"    {request.problem}"
        if request.doubted:
            doubt = f"{request.doubted.raw.strip()} is far from the others"
            yield f"  {doubt}. A slipped decimal point? Type it once more."


def next_dials(request: TurnDials) -> str:
    done = " Simulated hands have done so." if request.done else ""
    return f"Next is {request.point}. {dials(request.turns)}{done}"


def switched_off(request: MeasureAgain) -> str:
    return f"Nobody answered for {request.waited:g} s, so the output is off."


def prompt(request: Request) -> str:
    match request:
        case AskConsent(point):
            return f"The output will reach {point}, which can kill. Switch it on? [y/N] "
        case Rewire():
            return "Press Enter when that is done, or type q to stop. "
        case TurnDials(doubts=()):
            ready = "press Enter when ready, or type q to stop"
            return f"{next_dials(request)} The output is off; {ready}. "
        case TurnDials():
            choices = "press Enter to look again, type go to go on, or q to stop"
            return f"{' '.join(map(str, request.doubts))} The output is off; {choices}. "
        case EnterReading(meter):
            return f"  {meter.name} ({meter.spec.model}): "
        case MeasureAgain(point):
            again = f"Press Enter to switch on and measure {point} again, or type q to stop."
            return f"{switched_off(request)} {again} "
        case DriverQuestion():
            return request.prompt


def meaning(request: Request, line: str | None) -> Reply | None:
    """None for a line that is no answer to this request."""
    if line is None:
        return Answer.ENDED
    word = line.strip().lower()
    if word in STOP_WORDS:
        return Answer.STOP
    if isinstance(request, EnterReading | DriverQuestion):
        return line
    if isinstance(request, AskConsent):
        return Answer.GO if word in _YES else Answer.NO
    if word in _NO:
        return Answer.NO
    if word == "go" and isinstance(request, TurnDials) and request.doubts:
        return Answer.INSIST
    return Answer.GO if word in _READY else None
