"""Which writer takes which ending, in what coordinate system, and which files it replaces."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from pyproj import Transformer

from geo.errors import InputError
from geo.layers import Layer
from geo.layers.layer import WGS84
from geo.layers.projection import crs_name, parse_crs
from geo.progress import Progress
from geo.write.antimeridian import cut_at_antimeridian
from geo.write.gdal import shapefile_paths, write_geopackage, write_shapefiles
from geo.write.geojson import write_geojson
from geo.write.kml import write_kml
from geo.write.tables import write_tables
from study.export.gis import SHAPES, gis_layers
from study.export.navigation import route_files, write_navigation
from study.export.placemarks import placemarks
from study.export.sheets import Sheets
from study.outcome import Outcome
from study.result_layers import result_layers


def write(outcome: Outcome, path: Path, crs: str | None, progress: Progress) -> None:
    ending, study = path.suffix.lower(), outcome.study
    progress(f"Writing {path.name}", None)
    result = result_layers(outcome, reach=ending not in (".csv", ".xlsx", ".gpx"))
    layers = gis_layers(result, *study.layers())
    system = parse_crs(crs or result.crs or WGS84).to_2d()
    title = study.title or path.stem
    progress(f"Writing {path.name}", None)
    if ending in (".geojson", ".kml") or (ending in (".gpkg", ".shp") and system.is_geographic):
        layers = {name: cut_at_antimeridian(layer) for name, layer in layers.items()}
    match ending:
        case ".gpkg" | ".shp":
            projected = [replace(layer, frame=layer.frame.to_crs(system)) for layer in layers.values()]
            (write_geopackage if ending == ".gpkg" else write_shapefiles)(
                path, projected, result.credit, progress
            )
        case ".geojson":
            write_geojson(path, list(layers.values()), result.credit, progress)
        case ".kml":
            write_kml(path, title, placemarks(layers, result.serves_most), result.credit)
        case ".gpx":
            write_navigation(path, title, layers, result.credit)
        case ".csv":
            write_tables(path, {"Customers": Sheets(outcome, layers, system).customers()})
        case ".xlsx":
            write_tables(path, Sheets(outcome, layers, system, show_units=study.on_map).workbook())


def files_replaced(path: Path) -> list[Path]:
    """Some formats take several files, which are named after `path`."""
    if path.suffix.lower() == ".shp":
        return shapefile_paths(path, list(SHAPES))
    return [path, *route_files(path)] if path.suffix.lower() == ".gpx" else [path]


def check_crs(layer: Layer, crs: str) -> None:
    places = layer.table[["lon", "lat"]].dropna()
    projection = Transformer.from_crs(WGS84, parse_crs(crs), always_xy=True)
    if not np.isfinite(projection.transform(places["lon"].tolist(), places["lat"].tolist())).all():
        raise InputError(
            f"The {layer.kind} lie outside the part of the world that {crs_name(crs)} can show. "
            "Choose a coordinate system for their region."
        )
