"""A QGIS project inside a GeoPackage. It adds what styles cannot: the layers' order and the projection."""

import io
import json
import sqlite3
import zipfile
from collections.abc import Sequence
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import pandas as pd
from pyproj import CRS

from geo.write.features import Features
from geo.write.markup import add, document, legal
from geo.write.qgis import VERSION, add_style

_WEB_MAP = "EPSG:3857"  # drawn in plain degrees, a town is stretched and its circles are ovals
_MARGIN = 0.05


def add_project(package: Path, file_name: str, layers: Sequence[Features], credit: str) -> None:
    """The layers are given from the top down. `file_name` is what the package will be called."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("plan.qgs", document(_project(file_name, layers, credit)))
    facts = {"last_modified_time": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}", "last_modified_user": ""}
    with closing(sqlite3.connect(package)) as database, database:
        database.execute("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)")
        row = ("plan", json.dumps(facts), archive.getvalue().hex())
        database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", row)


def _project(file_name: str, layers: Sequence[Features], credit: str) -> Element:
    own = layers[0].frame.crs
    shown = own if own.is_projected else CRS(_WEB_MAP)
    root = Element("qgis", version=VERSION)
    _add_crs(root, "projectCrs", shown)
    tree, listing = add(root, "layer-tree-group"), add(root, "projectlayers")
    for layer in layers:
        identity, source = f"depotwise_{layer.name}", legal(f"./{file_name}|layername={layer.name}")
        SubElement(
            tree, "layer-tree-layer", id=identity, name=layer.name, checked="Qt::Checked", expanded="1"
        )
        entry = add(listing, "maplayer", id=identity, datasource=source, layername=layer.name, provider="ogr")
        entry.set("type", "vector")
        _add_crs(entry, "srs", own)
        add_style(entry, layer.style, credit)
    canvas = SubElement(root, "mapcanvas", name="theMapCanvas")
    add(canvas, "extent", **_extent(layers, shown))
    _add_crs(canvas, "destinationsrs", shown)
    properties = add(root, "properties")
    _add_properties(properties, "SpatialRefSys", ProjectionsEnabled=("int", "1"))
    _add_properties(properties, "Paths", Absolute=("bool", "false"))
    if credit:
        label = {"Enabled": ("bool", "true"), "Label": ("QString", credit), "Placement": ("int", "3")}
        _add_properties(properties, "CopyrightLabel", **label)
    return root


def _add_crs(parent: Element, tag: str, crs: Any) -> None:
    add(
        add(parent, tag),
        "spatialrefsys",
        wkt=crs.to_wkt(),
        authid=":".join(crs.to_authority(None, 100) or ()),
    )


def _add_properties(parent: Element, scope: str, **values: tuple[str, str]) -> None:
    group = add(parent, scope)
    for name, (kind, value) in values.items():
        SubElement(group, name, type=kind).text = legal(value)


def _extent(layers: Sequence[Features], crs: Any) -> dict[str, str]:
    points = pd.concat([layer.frame.geometry for layer in layers if layer.shape == "Point"])
    west, south, east, north = points.to_crs(crs).total_bounds
    margin = _MARGIN * max(east - west, north - south)
    sides = {"xmin": west - margin, "ymin": south - margin, "xmax": east + margin, "ymax": north + margin}
    return {name: f"{side:.2f}" for name, side in sides.items()}
