"""What-if changes to points and plans, and the menu that offers them on the map and in the tables."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from geo.layers import Kind
from gui.map.scene import Scene
from gui.planning import change_plan
from gui.selection import Selection
from gui.session import Session
from gui.widgets import add_command, literal
from study import edits
from study.names import names_in
from study.plan_edits import move_to_new_route, move_to_route, move_to_site
from study.wording import counted

STATUSES = {
    "required": "Require: always open",
    "excluded": "Exclude: never open",
    "candidate": "Leave it to the plan",
}
MOST_OFFERED = 12


def add_point(session: Session, kind: Kind, lon: float, lat: float) -> None:
    if session.edit(f"Add {kind[:-1]}", lambda study: edits.add_point(study, kind, lon, lat)):
        session.select(Selection(kind, (getattr(session.study, kind).ids[-1],)))


def move_point(session: Session, point: Selection, lon: float, lat: float) -> None:
    if (kind := point.subject) != "routes":
        session.edit(
            f"Move {_name(session, point)}",
            lambda study: edits.move_point(study, kind, point.ids[0], lon, lat),
        )


def edit_cell(session: Session, kind: Kind, point: str, column: str, text: str) -> bool:
    role = "cost" if column == "opening_cost" else column
    label = f"Change {role} of {_name(session, Selection(kind, (point,)))}"
    return session.edit(label, lambda study: edits.edit_point(study, kind, point, **{role: text}))


def delete_selected(session: Session) -> None:
    chosen = session.selection
    if chosen and (kind := chosen.subject) != "routes":
        session.edit(
            f"Delete {_name(session, chosen)}", lambda study: edits.delete_points(study, kind, chosen.ids)
        )
        session.select(Selection())


def set_status(session: Session, sites: Selection, status: str) -> None:
    verb = {"required": "Require", "excluded": "Exclude", "candidate": "Free"}[status]
    session.edit(f"{verb} {_name(session, sites)}", lambda study: edits.set_status(study, sites.ids, status))


def selection_menu(parent: QWidget, session: Session) -> QMenu:
    """What can be done with the selection. The menu deletes itself when it closes."""
    menu, chosen, scene = QMenu(parent), session.selection, session.presenter.display.scene
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if not chosen or scene is None:
        return menu
    if chosen.subject == "sites":
        now = set(scene.sites["status"][scene.sites.among("id", chosen.ids)].tolist())
        for status, text in STATUSES.items():
            add_command(menu, text, partial(set_status, session, chosen, status), checked=now == {status})
    elif (
        chosen.subject == "customers"
        and len(chosen.ids) == 1
        and scene.planned
        and chosen.ids[0] in scene.customers["id"]
    ):
        _offer_moves(menu, session, scene, chosen.ids[0])
    menu.addSeparator()
    add_command(menu, literal(f"Zoom to {_name(session, chosen)}"), session.sought.emit)
    if chosen.subject != "routes":
        add_command(menu, literal(f"Delete {_name(session, chosen)}"), lambda: delete_selected(session))
    return menu


def _offer_moves(menu: QMenu, session: Session, scene: Scene, customer: str) -> None:
    """The nearest routes and sites come first."""
    sites, customers = scene.sites, scene.customers
    here = customers.xy[customers.among("id", [customer])][0]
    routes = customers["route"][np.argsort(np.hypot(*(customers.xy - here).T))].tolist()
    by_distance = np.lexsort((np.hypot(*(sites.xy - here).T), ~sites["open"]))
    near_sites = by_distance[sites["status"][by_distance] != "excluded"][:MOST_OFFERED].tolist()

    label = f"Move {_name(session, Selection('customers', (customer,)))}"

    def offer(submenu: QMenu, text: str, move: partial) -> None:
        add_command(submenu, literal(text), lambda: change_plan(session, label, move))

    if len(scene.routes):
        submenu = menu.addMenu("Visit on route")
        for route in [route for route in dict.fromkeys(routes) if route][:MOST_OFFERED]:
            text = f"Route {route}, from {scene.routes['site_name'][route - 1]}"
            offer(submenu, text, partial(move_to_route, customer=customer, route=route))
    ways = {"Visit on a new route from": move_to_new_route, "Let come to": move_to_site}
    for title, move in list(ways.items())[session.study.settings.no_vehicles :]:
        submenu = menu.addMenu(title)
        for row in near_sites:
            site = sites["id"][row]
            text = f"{sites['label'][row]}{'' if sites['open'][row] else '  (opens it)'}"
            offer(submenu, text, partial(move, customer=customer, site=site))


def _name(session: Session, selection: Selection) -> str:
    subject, (id, *others) = selection.subject, selection.ids
    if others:
        return counted(len(selection.ids), subject[:-1])
    name = id if subject == "routes" else names_in(getattr(session.study, subject)).get(id, id)
    return f"{subject[:-1]} {name}"
