"""Requests as the live screen puts them: a message, and a short question on the last line."""

from ...runs.requests import (
    Answer,
    AskConsent,
    EnterReading,
    MeasureAgain,
    Reply,
    Request,
    TurnDials,
)
from .. import questions


def _reading(request: EnterReading) -> tuple[str, str]:
    meter = request.meter
    if request.doubted:
        doubt = f"{request.doubted.raw} is far from the others. A slipped decimal point?"
        return doubt, f"Once more: {meter.name} shows"
    trial = f"First a trial of {request.opens.point}, to try the wiring." if request.opens else ""
    return request.problem or trial, f"{meter.name} ({meter.spec.model}) shows"


def on_screen(request: Request) -> tuple[str, str]:
    match request:
        case AskConsent(point):
            return f"{point} can kill.", f"Switch on {point}? y/n"
        case TurnDials(point, turns, doubts=()):
            return f"The output is off. {questions.dials(turns)}", f"Ready for {point}? y/n"
        case TurnDials(point, doubts=doubts):
            return " ".join(map(str, doubts)), f"Switch on {point} all the same? y/n"
        case MeasureAgain(point):
            return questions.switched_off(request), f"Switch on {point} again? y/n"
        case EnterReading():
            return _reading(request)
    return " ".join(questions.preamble(request)), questions.prompt(request)


def meaning(request: Request, text: str) -> Reply:
    """Enter has just ended the last entry, so here it takes a word to switch anything on."""
    if not (text or isinstance(request, EnterReading)):
        return Answer.NO
    reply = questions.meaning(request, text)
    return Answer.NO if reply is None else reply
