"""A chart in a file, drawn with no window."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from weldfe.files.writing import replacing

SUFFIXES = (".png", ".svg", ".pdf")


@contextmanager
def chart(path: Path, panels: int = 1) -> Iterator[list[Any]]:
    """Axes side by side, saved when the block ends well."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1 + 6 * panels, 4.8), layout="constrained")
    axes = list(figure.subplots(1, panels, squeeze=False)[0])
    for panel in axes:
        panel.grid(which="both", alpha=0.25)
        panel.set_axisbelow(True)
    yield axes
    with replacing(path) as draft:
        figure.savefig(draft, dpi=150)
