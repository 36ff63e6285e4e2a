"""A field over two axes, drawn to scale."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..io.result import Result
from ..io.vtk import is_even
from .canvas import figure, label
from .info import axes_of
from .shape import edges_of

ARROWS = 24  # along the longer side of a panel
MOST_STRETCH = 8  # a body that is more slender would be a mere line, so it fills its panel


class View(NamedTuple):
    """A panel's axes and title, and the place of its plane in a state."""

    axes: list[str]
    title: str
    cut: tuple[Any, ...]


def views_of(result: Result) -> list[View]:
    """In 3D, the planes through the middle."""
    axes = axes_of(result)
    if len(axes) < 3:
        return [View(axes, "", ())]
    views = []
    for place, cut in enumerate(axes[::-1]):
        edges = edges_of(result, cut)
        middle = int(np.searchsorted(edges, (edges[0] + edges[-1]) / 2 + 1e-9 * np.ptp(edges))) - 1
        title = f"{cut} = {result[cut, middle]:.3g}"
        views.append(View([a for a in axes if a != cut], title, (*[slice(None)] * place, middle)))
    return views


def maps(result: Result, field: str, index: int, limits: tuple[float, float], arrows: bool) -> Any:
    views = views_of(result)
    size = (4.2, 3.9)
    if len(views) == 1:
        width, height = (np.ptp(edges_of(result, axis)) for axis in views[0].axes)
        size = (6.2, 1 + 4.4 * np.clip(height / width, 0.35, 1))
    picture = figure(columns=len(views), size=size)
    panels = list(picture.axes)
    for panel, view in zip(panels, views, strict=True):
        x, y = (edges_of(result, axis) for axis in view.axes)
        values = result[(field, index, *view.cut)]
        if is_even(x) and is_even(y):
            extent = (x[0], x[-1], y[0], y[-1])
            pixels = {"interpolation": "nearest"} if np.isnan(values).any() else {}
            image = panel.imshow(values, origin="lower", extent=extent, **pixels)
        else:
            image = panel.pcolormesh(x, y, values, rasterized=True)
        image.set_clim(*limits)
        to_scale = 1 / MOST_STRETCH <= np.ptp(x) / np.ptp(y) <= MOST_STRETCH
        panel.set(xlabel=label(result, view.axes[0]), ylabel=label(result, view.axes[1]))
        panel.set(title=view.title, aspect="equal" if to_scale else "auto")
        if arrows:
            _arrows(panel, x, y, *(result[(f"flux_{a}", index, *view.cut)] for a in view.axes))
    picture.colorbar(image, ax=panels, label=label(result, field), shrink=0.85)
    return picture


def require_fluxes(result: Result) -> None:
    axes = axes_of(result)
    if len(axes) == 1:
        raise InputError(f"-arrows need two or three axes. In 1D, draw -field flux_{axes[0]}.")
    if not all(f"flux_{axis}" in result for axis in axes):
        raise InputError("-arrows need the flux, which a run stores with -output_fields all,flux.")


def _arrows(panel: Any, x: Array, y: Array, along_x: Array, along_y: Array) -> None:
    """On an even lattice. Their length goes with the root of the flux, so that weak flow shows."""
    longest = max(np.ptp(x), np.ptp(y))
    counts = [max(round(ARROWS * np.ptp(line) / longest), 6) for line in (x, y)]
    at_x, at_y = (
        line[0] + (np.arange(n) + 0.5) / n * np.ptp(line)
        for line, n in zip((x, y), counts, strict=True)
    )
    cells = np.ix_(np.searchsorted(y, at_y) - 1, np.searchsorted(x, at_x) - 1)
    flux = np.nan_to_num([along_x[cells], along_y[cells]])
    size = np.hypot(*flux)
    if (shown := size > 1e-3 * size.max()).any():
        step = flux[:, shown] / np.sqrt(size[shown] * size.max())
        places = (values[shown] for values in np.meshgrid(at_x, at_y))
        style = {"color": "white", "edgecolor": "black", "linewidth": 0.4, "pivot": "middle"}
        panel.quiver(*places, *step, angles="xy", scale=0.8 * counts[0], **style)
