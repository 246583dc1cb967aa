"""Renders a Figure record."""

from io import BytesIO
from typing import TYPE_CHECKING, Any

from ..verify.findings import Figure

if TYPE_CHECKING:
    import matplotlib.figure

_THUMBNAIL_INCHES = 4.6, 2.4


def picture_bytes(figure: Figure, format: str = "png", *, dpi: int = 130) -> bytes:
    return _saved(_drawn(figure), format, dpi=dpi)


def thumbnail_bytes(figure: Figure) -> bytes:
    """Return the first panel alone, small enough for its letters to be read on a card."""
    canvas = _drawn(figure)
    first, *others = canvas.axes
    for part in (*others, *canvas.legends):
        part.remove()
    first.set_title("")
    first.set_title("", loc="left")
    first.set_subplotspec(canvas.add_gridspec()[0])
    canvas.set_size_inches(_THUMBNAIL_INCHES)
    return _saved(canvas, "png", dpi=130)


def _drawn(figure: Figure) -> "matplotlib.figure.Figure":
    import matplotlib.figure  # slow to import, and not every page has a picture

    canvas = matplotlib.figure.Figure(figsize=figure.size, layout="constrained")
    figure.draw(canvas)
    return canvas


def _saved(canvas: "matplotlib.figure.Figure", format: str, **options: Any) -> bytes:
    """Panels that are drawn to scale leave margins, which are cut off."""
    metadata = {"Software": None} if format == "png" else None
    data = BytesIO()
    canvas.savefig(data, format=format, metadata=metadata, bbox_inches="tight", **options)
    return data.getvalue()
