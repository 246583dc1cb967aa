"""Renders a Figure record."""

import zlib
from io import BytesIO
from typing import TYPE_CHECKING

from ..codegen.files import BANNER
from ..verify.findings import Figure

if TYPE_CHECKING:
    import matplotlib.figure

_THUMBNAIL_INCHES = 4.6, 2.4
_MARGIN_INCHES = 0.1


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


def _saved(canvas: "matplotlib.figure.Figure", format: str, dpi: int) -> bytes:
    """Panels that are drawn to scale leave margins, which are cut off."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    # Asked for a tight box, Matplotlib would draw the figure twice.
    FigureCanvasAgg(canvas)
    canvas.set_dpi(dpi)
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
    canvas.set_layout_engine(None)
    box, data = canvas.get_tightbbox().padded(_MARGIN_INCHES), BytesIO()
    metadata = {"Software": None} if format == "png" else None
    canvas.savefig(data, format=format, dpi=dpi, metadata=metadata, bbox_inches=box)
    return data.getvalue()


def with_banner(png: bytes) -> bytes:
    """Return the picture with a comment that marks it as ours, just after its header."""
    chunk, header = b"tEXtComment\0" + BANNER.encode(), 33
    size, check = (number.to_bytes(4) for number in (len(chunk) - 4, zlib.crc32(chunk)))
    return png[:header] + size + chunk + check + png[header:]
