"""Each step's state, and each setting, in a few words."""

from pathlib import Path
from typing import NamedTuple

from geo.layers import Layer
from gui.columns import number
from study.setting import Setting
from study.settings import METHODS, OBJECTIVES, SETTINGS
from study.study import StraightLine, Study
from study.units import study_units
from study.wording import counted


class Summary(NamedTuple):
    text: str
    state: str = "done"  # or "missing" or "warning"


def summary(step: str, study: Study) -> Summary:
    if step in ("Customers", "Sites"):
        return _layer(study.customers if step == "Customers" else study.sites, step)
    if step == "Roads":
        return _roads(study)
    return Summary({"Service": _service, "Vehicles": _vehicles, "Goal": _goal}[step](study))


def setting_title(setting: Setting, study: Study) -> str:
    """Its label and its unit."""
    unit = in_own_units(setting.unit, study).replace(" ", "\N{NO-BREAK SPACE}")
    return f"{setting.label} ({unit})" if unit else setting.label


def in_own_units(rate: str, study: Study) -> str:
    """Words that end in "per km" or "per hour". A table of distances has units of its own."""
    if study.on_map:
        return rate
    own = study_units(study)
    rate = rate.replace("per km", f"per {own.length_unit or 'unit'}")
    return rate.replace("per hour", f"per {own.time_unit or 'unit'}")


def _layer(layer: Layer | None, step: str) -> Summary:
    if layer is None or not len(layer):
        return Summary(
            "Who is to be served?" if step == "Customers" else "Where could sites open?", "missing"
        )
    table = layer.table
    if step == "Customers":
        parts = [counted(len(layer), "customer"), f"demand {number(table['demand'].sum())}"]
    else:
        statuses = table["status"].value_counts()
        parts = [counted(len(layer), "site")]
        parts += [
            f"{statuses[status]:,} {status}" for status in ("required", "excluded") if status in statuses
        ]
    if layer.skipped:
        return Summary(f"{parts[0]}, {counted(len(layer.skipped), 'row')} skipped", "warning")
    return Summary(", ".join(parts))


def _roads(study: Study) -> Summary:
    if study.travel is None:
        return Summary("How does one get around?", "missing")
    if isinstance(study.travel, StraightLine):
        detour = study.settings.detour
        return Summary("Straight lines" + (f" × {detour:g}" if detour != 1 else ""))
    name = Path(str(getattr(study.travel, "source", ""))).name
    parts = (
        name or ("Road network" if study.on_map else "Table of distances"),
        study.roads and study.closures and "some closed",
        study.roads and study.settings.speeds == "signed" and "signed speeds",
        study.settings.traffic != 1 and f"traffic × {study.settings.traffic:g}",
    )
    return Summary(", ".join(part for part in parts if isinstance(part, str)))


def _service(study: Study) -> str:
    settings = study.settings
    how = SETTINGS["access"].show(settings.access).lower() if study.on_map else "by the table"
    if settings.radius != "0":
        return f"Any distance {how}" if settings.radius == "inf" else f"Up to {settings.radius} {how}"
    if study.sites is not None and study.sites.table["radius"].gt(0).any():
        return f"Each site's own radius, {how}"
    return "No radius: everyone is visited"


def _vehicles(study: Study) -> str:
    settings = study.settings
    if settings.no_vehicles:
        return "None: everyone comes to a site"
    if study.vehicles:
        return ", ".join(vehicle.type for vehicle in study.vehicles)
    capacity = settings.vehicle_capacity or getattr(study.travel, "vehicle_capacity", None)
    own_profile = study.roads and settings.vehicle_profile != "van"
    kind = (
        f"{SETTINGS['vehicle_profile'].show(settings.vehicle_profile)}, capacity"
        if own_profile
        else "Capacity"
    )
    parts = (
        f"{kind} {SETTINGS['vehicle_capacity'].show(capacity)}",
        settings.vehicle_cost and f"{number(settings.vehicle_cost)} each",
        settings.max_route_duration and f"{settings.max_route_duration} shifts",
        settings.max_route_length,
    )
    return ", ".join(part for part in parts if part)


def _goal(study: Study) -> str:
    settings = study.settings
    parts = (
        OBJECTIVES[settings.objective],
        settings.max_sites is not None and f"at most {counted(settings.max_sites, 'site')}",
        settings.budget is not None and f"budget {SETTINGS['budget'].show(settings.budget)}",
        settings.method != "search" and METHODS[settings.method].lower(),
    )
    return ", ".join(part for part in parts if part)
