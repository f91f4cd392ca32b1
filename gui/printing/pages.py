"""Lays rich text out on A4 pages, with a footer, as a PDF."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QBuffer, QEventLoop, QRectF, QSizeF, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QImage,
    QPageSize,
    QPainter,
    QPalette,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
)

from geo.progress import Progress
from gui.drawing import RIGHT, font, write
from gui.printing.paper import pdf_writer, save_written
from gui.theme import LIGHT

MARGIN, WIDTH, HEIGHT = 64, 666, 985  # in pixels, at 96 to the inch
SHORTEST_SECTION = 130
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"

_STYLE = f"""
h2 {{ font-weight: 600; margin-top: 20px; margin-bottom: 6px; color: {LIGHT.accent}; }}
p {{ margin-top: 4px; margin-bottom: 6px; }}
th {{ font-weight: 600; color: {LIGHT.muted}; border-bottom: 1px solid {LIGHT.edge}; }}
td.cell {{ border-bottom: 1px solid {LIGHT.line}; }}
.title {{ font-size: 26px; font-weight: 600; margin-bottom: 0; }}
.lead {{ font-size: 14px; }}
.figure {{ font-size: 19px; font-weight: 600; }}
.bad {{ color: {LIGHT.bad}; font-weight: 600; }}
.warning {{ color: {LIGHT.warning}; font-weight: 600; }}
.muted {{ color: {LIGHT.muted}; }}
"""


def lay_out(html: str, pictures: Mapping[str, QImage]) -> QTextDocument:
    QEventLoop()  # gives a background thread what the layout's timers need
    document = QTextDocument(documentMargin=0, useDesignMetrics=True, defaultFont=font(12))
    document.setDefaultStyleSheet(_STYLE)
    for name, image in pictures.items():
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
    document.setHtml(html)
    document.setPageSize(QSizeF(WIDTH, HEIGHT))
    _keep_headings_with_their_text(document)
    return document


def save_pages(document: QTextDocument, title: str, path: Path | str, progress: Progress) -> None:
    def write_pages(buffer: QBuffer) -> None:
        writer, pages = pdf_writer(buffer, QPageSize(QPageSize.PageSizeId.A4)), document.pageCount()
        writer.setTitle(title)
        with QPainter(writer) as painter:
            for page in range(pages):
                progress("Writing the report", page / pages)
                if page:
                    writer.newPage()
                paint_page(painter, document, page)
                foot = QRectF(MARGIN, MARGIN + HEIGHT + 20, WIDTH, 16)
                write(painter, foot.adjusted(0, 0, -100, 0), f"{title} · Depotwise", font(10), LIGHT.muted)
                write(painter, foot, f"{page + 1} of {pages}", font(10), LIGHT.muted, RIGHT)

    save_written(write_pages, path)


def _keep_headings_with_their_text(document: QTextDocument) -> None:
    """Start a new page for a heading near the foot of one, or whose picture would not fit under it."""
    block, heading, layout = document.begin(), None, document.documentLayout()
    while block.isValid():
        heading = block if block.blockFormat().headingLevel() else heading
        if heading and (heading == block or _PICTURE in block.text()):
            top = layout.blockBoundingRect(heading).top()
            end = top + SHORTEST_SECTION if heading == block else layout.blockBoundingRect(block).bottom()
            if top // HEIGHT != end // HEIGHT:
                breaking = QTextBlockFormat()
                breaking.setPageBreakPolicy(QTextBlockFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(heading).mergeBlockFormat(breaking)
                document.setPageSize(document.pageSize())  # lay all of it out again, or Qt drops later text
        block = block.next()


def paint_page(painter: QPainter, document: QTextDocument, page: int) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    ink = QPalette()
    ink.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))  # also when the window is dark
    context.palette, context.clip = ink, QRectF(0, page * HEIGHT, WIDTH, HEIGHT)
    painter.save()
    painter.translate(MARGIN, MARGIN - page * HEIGHT)
    painter.setClipRect(context.clip)
    document.documentLayout().draw(painter, context)
    painter.restore()
