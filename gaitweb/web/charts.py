"""Line charts as data, for `{% chart %}` and static/gaitweb/charts.js to draw."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    label: str
    x: Sequence[float]  # rising
    y: Sequence[float | None]
    emphasis: bool = False
    dashed: bool = False
    points: bool = False


@dataclass(frozen=True)
class Chart:
    description: str  # for those who cannot see it
    x_label: str
    y_label: str
    lines: Sequence[Line]
    y_range: tuple[float, float] | None = None
    whole_x: bool = False


def stride_line(label: str, curve: Sequence[float], **style: bool) -> Line:
    percent = [round(100 * at / len(curve), 2) for at in range(len(curve))]
    return Line(label, percent, curve, **style)


def stride_chart(description: str, lines: Sequence[Line]) -> Chart:
    return Chart(description, "Stride (%)", "Up and down (m/s²)", lines)
