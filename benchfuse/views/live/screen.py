"""What the bench screen and the replay screen share: drawing, selection, and quitting."""

from datetime import datetime
from functools import lru_cache
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Footer

from .layout import Extras, screen
from .rows import StyledLine
from .state import State

_style = lru_cache(Style.parse)


class Panel(Widget):
    """Lines of plain text, never markup. Only those that change are drawn again."""

    DEFAULT_CSS = "Panel { height: 1fr; }"

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[StyledLine] = []

    def show(self, lines: list[StyledLine]) -> None:
        before, self.lines = self.lines, lines
        rows = range(max(len(lines), len(before)))
        if changed := [y for y in rows if lines[y : y + 1] != before[y : y + 1]]:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        text, name = self.lines[y] if y < len(self.lines) else ("", "")
        style = self.rich_style + _style(name or "none")
        return Strip([Segment(text, style)]).adjust_cell_length(self.size.width, style)

    def on_resize(self) -> None:
        assert isinstance(self.app, LiveApp)
        self.app.draw()


class LiveApp(App[None]):
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "select(-1)", show=False),
        Binding("down", "select(1)", show=False),
        Binding("o", "node", "In/out"),
    ]

    def __init__(self, state: State, extras: Extras) -> None:
        super().__init__()
        self.state, self.extras, self.panel = state, extras, Panel()
        self.names = [e.name for outcome in state.outcomes for e in outcome.point.intervals]
        self.names += [each.name for each in state.start.meters if each.name not in self.names]
        extras.selected = self.names[0]

    def compose(self) -> ComposeResult:
        yield self.panel
        yield Footer(compact=True)

    def clock(self) -> datetime:
        return self.state.time

    def draw(self) -> None:
        width, height = self.panel.size
        if width and height:
            self.panel.show(screen(self.state, self.extras, self.clock(), width, height))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "node" or len(self.state.outcomes) > 1

    def action_select(self, step: int) -> None:
        place = self.names.index(self.extras.selected) + step
        self.extras.selected = self.names[place % len(self.names)]
        self.draw()

    def action_node(self) -> None:
        self.extras.node += 1
        self.draw()
