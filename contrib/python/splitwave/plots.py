"""Pictures of traces and gathers. It needs Matplotlib."""
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .errors import Error
from .results import Series

MOST_CURVES = 8  # More traces than this are shown as a gather.
GATHERS_IN_A_ROW = 4


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=110, layout="constrained")


def colour_limit(values: Any, percentile: float) -> float:
    return float(np.nanpercentile(np.abs(values), percentile) or np.nanmax(np.abs(values)) or 1)


def draw_gather(axes: Any, series: Series, limit: float) -> None:
    times = series.times
    even = np.linspace(times[0], times[-1], len(times))  # An extended run may have changed its step.
    rows = np.interp(even, times, np.arange(len(times))).round().astype(int)
    axes.imshow(series.values[rows], aspect="auto", cmap="gray", vmin=-limit, vmax=limit,
                extent=[-0.5, len(series.names) - 0.5, times[-1], times[0]])
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="receiver", ylabel="t")


def plot_series(series: Series, quantity: str) -> Figure:
    is_gather = len(series.names) > MOST_CURVES and len(series.times) > 1
    figure = new_figure(8, 5 if is_gather else 3.5)
    axes = figure.subplots()
    if is_gather:
        draw_gather(axes, series, colour_limit(series.values, 97))
        return figure
    curves = axes.plot(series.times, series.values, linewidth=1)
    axes.set(xlabel="t", ylabel=quantity)
    if series.names != [quantity] and 0 < len(series.names) <= MOST_CURVES:
        # Matplotlib would drop a label that starts with "_", and read one with "$" as a formula.
        for label, name in zip(axes.legend(curves, ["?"] * len(curves)).get_texts(), series.names):
            label.set(text=name, parse_math=False)
    return figure


def plot_gathers(gathers: Mapping[str, Series]) -> Figure:
    """A panel for each title."""
    shown = {title: series for title, series in gathers.items() if series.names and len(series.times) > 1}
    if not shown:
        raise Error("There are no traces to draw. Add receivers to the case.")
    n_columns, n_rows = min(len(shown), GATHERS_IN_A_ROW), math.ceil(len(shown) / GATHERS_IN_A_ROW)
    figure = new_figure(1 + 2.5 * max(n_columns, 2), 0.5 + 3.2 * n_rows)
    limit = max(colour_limit(series.values, 97) for series in shown.values())
    for number, (title, series) in enumerate(shown.items()):
        axes = figure.add_subplot(n_rows, n_columns, number + 1)
        draw_gather(axes, series, limit)
        axes.set_title(title, parse_math=False)
        axes.set_ylabel("" if number % n_columns else "t")
    return figure
