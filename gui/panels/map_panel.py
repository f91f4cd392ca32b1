"""The main map with its tools."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QButtonGroup, QMenu, QToolButton

from gui import editing
from gui.map.canvas import MapCanvas
from gui.map.content import SWITCHES
from gui.map.tile_layer import TileLayer
from gui.map.viewport import box_around
from gui.selection import Selection
from gui.session import Session
from gui.widgets import add_command, column, panel, row, tool_button

TOOLS = {  # each with its icon, and what the status bar says of it
    "select": ("cursor-default-outline", "Select. Drag to pan, and right-click a point for more"),
    "move": ("cursor-move", "Move: drag a site or a customer to another place"),
    "sites": ("home-plus-outline", "Add a site: click where it would be"),
    "customers": ("account-plus-outline", "Add a customer: click where they are"),
}
_OUT_OF_VIEW = "A few points lie outside this view. Zoom to everything (Ctrl+0) shows them."
_CURSORS = {"select": Qt.CursorShape.ArrowCursor, "move": Qt.CursorShape.SizeAllCursor}


class MapPanel(MapCanvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.tool = session, "select"
        self.tiles = TileLayer(self, session)
        self.tools = {name: tool_button(*look, partial(self.use_tool, name)) for name, look in TOOLS.items()}
        self._group = QButtonGroup(self)
        for tool in self.tools.values():
            tool.setCheckable(True)
            self._group.addButton(tool)
        self.tools[self.tool].setChecked(True)
        self.layers_menu = QMenu("Map &layers", self)
        self.layers_menu.aboutToShow.connect(self._list_layers)
        self._arrange()
        self._framed: object = None
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        self.clicked.connect(self._click)
        self.dropped.connect(partial(editing.move_point, session))
        session.presenter.shown.connect(self._follow)
        session.preferences.changed.connect(self._follow)
        session.selected.connect(self._follow_selection)
        session.blocked.connect(self.fit)
        session.sought.connect(self.fit_selection)
        self._follow()

    def use_tool(self, name: str) -> None:
        self.tool, self.drags_points = name, name == "move"
        self.tools[name].setChecked(True)
        self.setCursor(_CURSORS.get(name, Qt.CursorShape.CrossCursor))
        self.session.noted.emit(f"{TOOLS[name][1]}.")

    def fit_selection(self) -> None:
        self.fit(self.content.scene.box(self.session.selection) if self.content.scene else None)
        self.zoom(0.85)  # clear of the tools and the legend

    def switch(self, layer: str) -> None:
        self.show_content(hidden=self.content.hidden ^ {layer})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.use_tool("select")
            self.session.select(Selection())
        else:
            super().keyPressEvent(event)

    def _arrange(self) -> None:
        layers = tool_button("layers-outline", "Choose what the map shows")
        layers.setMenu(self.layers_menu)
        layers.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        viewing = (
            tool_button("plus", "Zoom in", lambda: self.zoom(2)),
            tool_button("minus", "Zoom out", lambda: self.zoom(0.5)),
            tool_button("fit-to-screen-outline", "Zoom to everything", self.fit),
            layers,
        )
        left, right = (
            panel(row(*tools, gap=1, margins=2), "floating") for tools in (self.tools.values(), viewing)
        )
        for bar in (left, right):
            bar.setCursor(Qt.CursorShape.ArrowCursor)
            bar.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setLayout(column(row(left, None, right), None, margins=10))
        self.show_content(under_tools=True)

    def _list_layers(self) -> None:
        menu, preferences = self.layers_menu, self.session.preferences
        menu.clear()
        for layer, text in SWITCHES.items():
            add_command(menu, text, partial(self.switch, layer), self.content.shows(layer))
        menu.addSeparator()
        online = preferences["tiles"]
        add_command(menu, "Online map (uses the internet)", lambda: preferences.set(tiles=not online), online)

    def _follow(self) -> None:
        presenter = self.session.presenter
        display = presenter.display
        box = display.scene.box() if display.scene else None
        empty = display.study.customers is None and display.study.sites is None
        waiting = (
            "Add customers on the left, or drop a file here" if empty else "These points have no coordinates"
        )
        self.placeholder = "" if box or presenter.backdrop or presenter.busy else waiting
        look = self.session.look
        self.show_content(scene=display.scene, backdrop=look.backdrop, palette=look.palette, miles=look.miles)
        # Follow new files, but keep still under edits.
        files = tuple(layer and layer.source for layer in (display.study.customers, display.study.sites))
        framed = (bool(box), files, presenter.backdrop if box is None else None)
        if framed != self._framed and self.tool == "select":
            self.fit(heart := display.scene.heart() if display.scene else None)
            if display.scene and heart != box_around(display.scene.points):
                self.session.noted.emit(_OUT_OF_VIEW)
        self._framed = framed

    def _follow_selection(self) -> None:
        self.show_content(selection=self.session.selection)
        if not self.underMouse():
            self.reveal(self.session.selection)

    def _click(self, found: Selection, lon: float, lat: float, adding: bool) -> None:
        if self.tool in ("sites", "customers"):
            editing.add_point(self.session, "sites" if self.tool == "sites" else "customers", lon, lat)
        else:
            self.session.select(self.session.selection.toggled(found) if adding else found)

    def _offer_menu(self, spot: QPoint) -> None:
        session, found = self.session, self.at(QPointF(spot))
        if not (
            found and found.subject == session.selection.subject and found.ids[0] in session.selection.ids
        ):
            session.select(found)
        menu = editing.selection_menu(self, session)
        if not found or found.subject == "routes":
            place = self.lon_lat(QPointF(spot))
            add_command(menu, "Add a site here", lambda: editing.add_point(session, "sites", *place))
            add_command(menu, "Add a customer here", lambda: editing.add_point(session, "customers", *place))
        menu.popup(self.mapToGlobal(spot))
