"""The commands by job, each with an example."""

import dataclasses
import inspect
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from ..errors import BenchfuseError
from ..version import __version__
from .commands import (
    camera_read,
    camera_setup,
    certificate,
    check,
    export,
    fit,
    fuse,
    init,
    live,
    plan,
    ratio,
    replay,
    report,
    sim,
    solve,
    spec,
    spec_new,
    standby,
    study,
    sweep,
    verify,
)
from .terminal import tell

Command = Callable[..., int | None]
"""It returns its exit status, or None for 0."""

_CLOSED_PIPE = 141

JOBS: dict[str, dict[Command, str]] = {
    "Measure": {
        sweep.sweep: "--sim 1 5 10",
        live.live: "--sim --set 10",
    },
    "Set up the bench": {
        init.init: "5520A UT61E M838",
        check.check: "--sim",
        standby.standby: "--bench bench.toml",
        sim.sim: "five-meters",
    },
    "Get results": {
        replay.replay: "run.jsonl --method overlap",
        fuse.fuse: "examples/five-meters.csv",
        report.report: "run.jsonl --out run.html",
        export.export: "run.jsonl --out run.csv",
    },
    "Get answers": {
        verify.verify: "run.jsonl --rule ilac-g8",
        certificate.certificate: "run.jsonl --meter ut61e",
        fit.fit: "run.jsonl --drift 50",
        ratio.ratio: "--input 10 --output 5 --model 856",
        solve.solve: "examples/line.csv",
    },
    "Plan a comparison": {
        study.study: "--scenario outliers",
        plan.plan: "--p 0.3 --probability 0.95",
    },
}
SPEC_COMMANDS: dict[Command, str] = {
    spec.list_: "",
    spec.show: "UT61E",
    spec.mpe: "UT61E 9.993",
    spec_new.new: "DM6000 --from examples/leaflet.csv",
}
CAMERA_COMMANDS: dict[Command, str] = {
    camera_setup.camera_setup: "--camera 0",
    camera_read.camera_read: "photo.jpg --window 412,130,655,128,657,221,410,224",
}
_GROUPS = {
    "camera": (
        "Set up the bench",
        CAMERA_COMMANDS,
        "Read the meters that have no port through a camera.",
        "setup --sim",
    ),
    "spec": (
        "Look up",
        SPEC_COMMANDS,
        "List or add models, show a data sheet, or work out a maximum permissible error.",
        "mpe UT61E 9.993",
    ),
}
"""Each group's job, its commands, what it is for, and an example."""


def _run(command: Command, arguments: dict[str, Any]) -> int:
    """An expected failure is one message and an exit status."""
    try:
        return command(**arguments) or 0
    except BenchfuseError as error:
        tell(f"benchfuse: {error}")
        return error.exit_status
    except BrokenPipeError:
        return _CLOSED_PIPE


def _for_typer(command: Command) -> Callable[..., None]:
    """A command may take a group of options as one dataclass, which typer cannot."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if dataclasses.is_dataclass(each.annotation)
    }
    parameters = []
    for each in own:
        is_group = each.name in groups
        members = inspect.signature(each.annotation).parameters.values() if is_group else [each]
        parameters += [member.replace(kind=inspect.Parameter.KEYWORD_ONLY) for member in members]

    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{e.name: given.pop(e.name) for e in dataclasses.fields(group)})
        raise typer.Exit(_run(command, given))

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _name(command: Command) -> str:
    return command.__name__.removeprefix("camera_").rstrip("_")


def _add(to: typer.Typer, command: Command, prefix: str, example: str, job: str | None) -> None:
    name = _name(command)
    text = inspect.getdoc(command) or ""
    example = f"{prefix} {name} {example}".strip()
    paragraphs = [" ".join(each.split()) for each in text.split("\n\n")]
    to.command(
        name,
        help="\n\n".join(paragraphs),
        short_help=f"{paragraphs[0]}\n[dim]{example}[/]",
        epilog=f"Example: {example}",
        rich_help_panel=job,
        # So that -10 is a voltage, and needs no `--` before it.
        context_settings={"ignore_unknown_options": command in (sweep.sweep, spec.mpe)},
    )(_for_typer(command))


def _wanted(words: Sequence[str], names: Sequence[str]) -> Sequence[str]:
    """The command that the words begin with. Help, completion and a misspelt name need them all."""
    return words[:1] if words and words[0] in names else names


def _group(name: str, words: Sequence[str]) -> typer.Typer:
    _, commands, about, example = _GROUPS[name]
    short = f"{about}\n[dim]benchfuse {name} {example}[/]"
    group = typer.Typer(name=name, help=about, short_help=short, no_args_is_help=True)
    wanted = _wanted(words, list(map(_name, commands)))
    for command, own in commands.items():
        if _name(command) in wanted:
            _add(group, command, f"benchfuse {name}", own, None)
    return group


def _version(asked: bool) -> None:
    if asked:
        print(f"benchfuse {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Step a calibrator, read several multimeters, and fuse their readings into one value."""


def build(words: Sequence[str] = ()) -> typer.Typer:
    """The program, with only as many of its commands as these arguments can reach."""
    top = typer.Typer(
        callback=_top, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode="rich"
    )
    wanted = _wanted(words, [*(_name(each) for job in JOBS.values() for each in job), *_GROUPS])
    for job, commands in JOBS.items():
        for command, example in commands.items():
            if _name(command) in wanted:
                _add(top, command, "benchfuse", example, job)
    for name, (job, *_) in _GROUPS.items():
        if name in wanted:
            top.add_typer(_group(name, words[1:] if name in words[:1] else ()), rich_help_panel=job)
    return top


def app(arguments: Sequence[str] | None = None, prog_name: str = "benchfuse") -> None:
    """Run a command line, by default this process's own, and exit."""
    build(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name=prog_name)
