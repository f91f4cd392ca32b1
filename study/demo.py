"""The bundled demo: parcel hubs for the shops and restaurants of central Helsinki."""

from dataclasses import replace
from pathlib import Path

import resources
from geo.progress import Progress, quietly
from study.loading.sources import load_study
from study.study import Study

_FOLDER = Path(resources.__file__).parent / "demo"
CUSTOMERS, SITES, ROADS = _FOLDER / "customers.csv", _FOLDER / "sites.csv", _FOLDER / "helsinki.osm.pbf"
NOTE = (
    "The demo's places and roads are © OpenStreetMap contributors (ODbL). Its demands and costs are made up."
)


def demo_study(progress: Progress = quietly) -> Study:
    """Shops near a hub fetch their own parcels, and vans visit the rest. Costs are euros a day."""
    study = load_study(
        CUSTOMERS,
        SITES,
        network=ROADS,
        progress=progress,
        radius="250m",
        vehicle_capacity=100,
        vehicle_cost=25,
        distance_cost=1.5,
        time_cost=25,
        max_route_duration="3h",
    )
    customers = study.layers()[0]
    noted = replace(customers, notes=(NOTE, *customers.notes))
    return replace(study, customers=noted, title="Parcel hubs in central Helsinki")
