"""GeoJSON by RFC 7946. The format has no layers, so each feature names its own."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import shapely

from geo.progress import Progress, quietly
from geo.write.features import Features, unused_name
from geo.write.files import atomic

_DECIMALS = 7  # a centimetre


def write_geojson(
    path: Path, layers: Sequence[Features], credit: str = "", progress: Progress = quietly
) -> None:
    """The layers must be in longitude and latitude. The first comes last, so that viewers draw it on top."""
    features: list[str] = []
    for done, layer in enumerate(reversed(layers)):
        progress(f"Writing {path.name}", done / len(layers))
        features += _features(layer)
    attribution = f' "attribution": {json.dumps(credit, ensure_ascii=False)},' if credit else ""
    lines = [f'{{"type": "FeatureCollection",{attribution} "features": [', ",\n".join(features), "]}\n"]
    with atomic(path) as draft:
        draft.write_text("\n".join(lines), encoding="utf-8")


def _features(layer: Features) -> Iterator[str]:
    spare = unused_name("layer", layer.frame.columns)
    for values, shape in layer.rows():
        own = {spare if name.casefold() == "layer" else name: value for name, value in values.items()}
        properties = json.dumps({"layer": layer.name, **own}, ensure_ascii=False)
        geometry = "null"
        if shape is not None:
            rounded = shapely.transform(shapely.orient_polygons(shape), lambda xy: xy.round(_DECIMALS))
            geometry = json.dumps(rounded.__geo_interface__, separators=(",", ":"))
        yield f'{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}'
