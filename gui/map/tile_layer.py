"""Fetches the tiles in view while the online map is switched on, and never otherwise."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage

from geo.errors import InputError
from geo.tiles import TileServer
from gui.jobs import Job, Worker
from gui.map.canvas import MapCanvas
from gui.map.tiles import Key, TileSet, keys_in
from gui.session import Session

SETTLE_MS = 200  # so that the places passed on the way are not asked for
MOST_KEPT = 200


class TileLayer(QObject):
    def __init__(self, canvas: MapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self.canvas, self.session = canvas, session
        self.worker = Worker(self)
        self.worker.failed.connect(self._complain)
        self._source: tuple[str, str] | None = None
        self._server: TileServer | None = None
        self._complained = False
        self._settled = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._settled.timeout.connect(self._fetch)
        for signal in (canvas.moved, session.preferences.changed, session.presenter.shown):
            signal.connect(self._follow)
        session.closed.connect(self._settled.stop)
        session.closed.connect(self.worker.drop)

    def _follow(self) -> None:
        preferences, display = self.session.preferences, self.session.presenter.display
        wanted = preferences["tiles"] and display.scene and display.scene.box() and not display.is_abstract
        source = (preferences["tile_server"], preferences["tile_credit"]) if wanted else None
        if source != self._source:
            self._source, self._server, self._complained = source, None, False
            self.worker.drop()
            self._show(None)
            try:
                self._server = TileServer(*source) if source else None
            except InputError as error:
                self._complain(str(error))
        if source:
            self._settled.start()

    def _fetch(self) -> None:
        server, view, known = self._server, self.canvas.view, self.canvas.content.tiles
        if server is None or (known and known.covers(view)):
            return
        images: dict[Key, QImage] = dict(list(known.images.items())[-MOST_KEPT:]) if known else {}

        def work(job: Job) -> None:
            for key in keys_in(view, server.max_zoom):
                job.progress("Fetching the online map", None)
                if key not in images:
                    images[key] = _decoded(server.fetch(*key))
                    job.publish(TileSet(dict(images), server.credit, server.max_zoom))

        self.worker.start("Fetching the online map", work, news=self._show)

    def _show(self, tiles: TileSet | None) -> None:
        self.canvas.show_content(tiles=tiles)

    def _complain(self, text: str) -> None:
        if not self._complained:
            self._complained = True
            self.session.tell(
                text, "warning", {"Switch it off": lambda: self.session.preferences.set(tiles=False)}
            )


def _decoded(data: bytes) -> QImage:
    image = QImage.fromData(data)
    if image.isNull():
        raise InputError("The tile server’s answer is not a picture. Check its address under File, Servers.")
    return image
