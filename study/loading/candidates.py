"""Customers and sites for planners who have no list of their own."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from engine.problem import check_size
from geo.errors import InputError
from geo.layers import Kind, Layer, sites_at_customers
from geo.progress import Progress, quietly
from study.study import Study

if TYPE_CHECKING:
    from geo.roads import Roads


def candidates_at_customers(study: Study) -> Study:
    return replace(study, sites=sites_at_customers(_customers(study)), sizes=())


def propose_sites(study: Study, count: int, progress: Progress = quietly) -> Study:
    """Candidates at well-spread road junctions near the demand."""
    from geo import roads

    check_size(len(_customers(study)), count)
    sites = roads.propose_sites(
        _roads(study, "Sites are proposed at junctions"), _customers(study), count, progress
    )
    return replace(study, sites=sites, sizes=())


def places_of_kind(study: Study, kind: Kind, what: str, progress: Progress = quietly) -> Study:
    """The extract's places of one kind, such as `schools` or `shop=bakery`, as the customers or the sites."""
    from geo.roads import places

    progress(f"Finding {what}", None)
    layer = places(_roads(study, "Places are taken from an OpenStreetMap extract"), what, kind)
    return replace(study, customers=layer) if kind == "customers" else replace(study, sites=layer, sizes=())


def _customers(study: Study) -> Layer:
    if study.customers is None or not len(study.customers):
        raise InputError("Candidate sites are placed near the customers. Add the customers first.")
    return study.customers


def _roads(study: Study, purpose: str) -> Roads:
    if study.roads is None:
        raise InputError(
            f"{purpose}, and the study has no roads. Add a file (--network) or download them (--download)."
        )
    return study.roads
