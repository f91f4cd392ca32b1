"""Choosing another id column for a layer that is already in a study."""

from dataclasses import replace

from geo.layers import Kind, Layer
from geo.layers.matrices.keys import id_columns
from study.study import Study


def with_id_column(study: Study, kind: Kind, header: str) -> Study:
    """`header` is one of the layer's `id_columns`, or "" to confirm the ids that it has."""
    layer: Layer = getattr(study, kind)
    if not header:
        return replace(study, **{kind: replace(layer, chosen_id=True)})  # type: ignore[arg-type]
    renamed = dict(zip(layer.ids, id_columns(layer)[header], strict=True))
    extras = layer.extras
    if (former := layer.columns.get("id")) and former not in extras and former != layer.columns.get("name"):
        extras = extras.assign(**{former: layer.table["id"]})
    layer = replace(_renamed(layer, renamed), extras=extras, columns={**layer.columns, "id": header})
    if kind == "customers":
        study = replace(study, customers=layer)
        if study.sites is None or not study.sites.at_customers:
            return study
        layer = _renamed(study.sites, renamed)
    sizes = tuple(replace(row, site=renamed.get(row.site, row.site)) for row in study.sizes)
    return replace(study, sites=layer, sizes=sizes)


def _renamed(layer: Layer, ids: dict[str, str]) -> Layer:
    table = layer.table.assign(id=[ids.get(name, name) for name in layer.ids])
    return replace(layer, table=table, made_up_ids=False, chosen_id=True)
