"""Small painting helpers for maps, charts and reports. Sizes are pixels, which a painter may scale."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
NO_PEN, NO_BRUSH = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush

Colour = str | QColor


def faded(colour: Colour, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: Colour, width: float = 1, dashes: tuple[float, ...] = ()) -> QPen:
    result = QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes:
        result.setDashPattern([dash / width for dash in dashes])
    return result


def font(pixels: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(pixels)
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # the same widths at any scale
    return result


def text_width(text: str, face: QFont) -> float:
    return QFontMetricsF(face).horizontalAdvance(text)


def wrapped(parts: list[str], width: float, face: QFont, joint: str = " ") -> list[str]:
    """Lines of as many parts as fit."""
    lines = parts[:1]
    for part in parts[1:]:
        if text_width(longer := f"{lines[-1]}{joint}{part}", face) <= width:
            lines[-1] = longer
        else:
            lines.append(part)
    return lines


def write(
    painter: QPainter, box: QRectF, text: str, face: QFont, colour: Colour, align: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, cut short with an ellipsis where it does not fit."""
    painter.setFont(face)
    painter.setPen(QColor(colour))
    line = QFontMetricsF(face).elidedText(
        " ".join(text.split()), Qt.TextElideMode.ElideRight, box.width() + 1
    )
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, line)


def write_with_halo(
    painter: QPainter, baseline: QPointF, text: str, face: QFont, colour: Colour, halo: Colour
) -> None:
    outline = QPainterPath()
    outline.addText(baseline, face, text)
    painter.strokePath(outline, pen(halo, 3.2))
    painter.setFont(face)
    painter.setPen(QColor(colour))
    painter.drawText(baseline, text)
