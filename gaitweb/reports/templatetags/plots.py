"""Places within a plot, as SVG wants them."""

from collections.abc import Iterable

from django import template

from gaitweb.reports.plots import Place, Plot, Segment

register = template.Library()


@register.filter
def across(share: float) -> str:
    return f"{100 * share:.1f}%"


@register.filter
def down(share: float) -> str:
    return across(1 - share)


@register.filter
def path(segments: Iterable[Segment]) -> str:
    """All of them as one path in a square of 1000, which is far shorter than an element each."""
    parts, pen = [], None
    for start, end in segments:
        parts.append(f" {_at(end)}" if start == pen else f"M{_at(start)} {_at(end)}")
        pen = end
    return "".join(parts)


@register.filter
def dots(places: Iterable[Place]) -> str:
    return "".join(f"M{_at(place)}h0" for place in places)


@register.filter
def labelled(plot: Plot) -> Iterable[tuple[Place, str]]:
    return zip(plot.visits, plot.labels, strict=True)


def _at(place: Place) -> str:
    return f"{1000 * place[0]:.0f} {1000 - 1000 * place[1]:.0f}"
