"""Renders a Figure record."""

from io import BytesIO

from ..verify.findings import Figure


def picture_bytes(figure: Figure, format: str = "png", *, dpi: int = 130) -> bytes:
    import matplotlib.figure  # slow to import, and not every page has a picture

    canvas = matplotlib.figure.Figure(figsize=figure.size, layout="constrained")
    figure.draw(canvas)
    metadata = {"Software": None} if format == "png" else None
    canvas.savefig(data := BytesIO(), format=format, dpi=dpi, metadata=metadata)
    return data.getvalue()
