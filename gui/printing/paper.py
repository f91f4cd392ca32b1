"""Paints a picture into an image or a file."""

from collections.abc import Callable
from math import sqrt
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from geo.errors import InputError
from geo.write import atomic, check_writable

SMALLEST, LARGEST = 200, 12_000
PIXELS_PER_INCH = 96
_DESIGN_AREA = 1000 * 750  # larger pictures get larger symbols and type, so that they look the same

Picture = Callable[[QPainter, float, float], None]  # paints so wide and so high


def save_picture(picture: Picture, path: Path | str, size: tuple[int, int]) -> None:
    writers = {".png": _png, ".svg": _svg, ".pdf": _pdf}
    ending = Path(path).suffix.lower()
    if ending not in writers:
        raise InputError(f"{path} is no kind of picture. End its name in {', '.join(writers)}.")
    if not all(SMALLEST <= side <= LARGEST for side in size):
        raise InputError(
            f"Give a picture {SMALLEST} to {LARGEST:,} pixels a side, not {size[0]} × {size[1]}."
        )
    check_writable(path)
    save_written(lambda buffer: writers[ending](picture, size, buffer), path)


def save_written(write: Callable[[QBuffer], None], path: Path | str) -> None:
    """Through memory, because Qt's own writers pass over a full disk in silence."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    write(buffer)
    with atomic(path) as draft:
        draft.write_bytes(buffer.data().data())


def to_image(picture: Picture, size: tuple[int, int], zoom: float | None = None) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    _paint(picture, size, image, zoom)
    return image


def pdf_writer(buffer: QBuffer, page: QPageSize) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setCreator("Depotwise")
    writer.setResolution(PIXELS_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    return writer


def _paint(picture: Picture, size: tuple[int, int], device: QPaintDevice, zoom: float | None = None) -> None:
    zoom = zoom or max(1, sqrt(size[0] * size[1] / _DESIGN_AREA))
    with QPainter(device) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing)
        painter.scale(zoom, zoom)
        picture(painter, size[0] / zoom, size[1] / zoom)


def _png(picture: Picture, size: tuple[int, int], buffer: QBuffer) -> None:
    QImageWriter(buffer, b"png").write(to_image(picture, size))


def _svg(picture: Picture, size: tuple[int, int], buffer: QBuffer) -> None:
    drawing = QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setResolution(PIXELS_PER_INCH)
    drawing.setSize(QSize(*size))
    drawing.setViewBox(QRect(0, 0, *size))
    drawing.setTitle("Depotwise")
    drawing.setDescription("")
    _paint(picture, size, drawing)


def _pdf(picture: Picture, size: tuple[int, int], buffer: QBuffer) -> None:
    inches = QSizeF(*size) / PIXELS_PER_INCH
    page = QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    _paint(picture, size, pdf_writer(buffer, page))
