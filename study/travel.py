"""From a study's settings and vehicle types to the profiles in which its vehicles and customers travel."""

from collections.abc import Iterator
from typing import Any

from geo.errors import InputError
from geo.layers import VehicleRow
from geo.roads.kinds import CYCLING_SPEED, Mode
from geo.roads.profiles import DIMENSIONS, Profile
from study.study import Study

_MODES: dict[str, Mode] = {"van": "drive", "truck": "truck", "bike": "bike"}
_SIZES = {"height": "m", "width": "m", "mass": "t"}


def vehicle_profile(study: Study) -> Profile:
    """A fleet shares one profile, under which each of its types can follow every route."""
    settings, types = study.settings, _type_profiles(study)
    modes = {profile.mode for profile in types}
    if "bike" in modes and len(modes) > 1:
        raise InputError(
            "The vehicle types mix bikes and motor vehicles, and a fleet can use only one set of roads and "
            "times. Give all types the same profile, or plan the bikes in a study of their own."
        )
    mode: Mode = "truck" if "truck" in modes else types[0].mode
    largest = {name: max(getattr(profile.dimensions, name) for profile in types) for name in _SIZES}
    own = {name: size for name, size in largest.items() if size != getattr(DIMENSIONS[mode], name)}
    return Profile(
        mode,
        settings.speeds == "typical",
        settings.traffic,
        ferries=settings.ferries,
        closures=study.closures,
        **own,
    )


def access_profile(study: Study) -> Profile:
    """Customers who drive meet the same traffic and closures as the vehicles. Others do not."""
    settings = study.settings
    typical = settings.speeds == "typical"
    if settings.access == "drive":
        return Profile("drive", typical, settings.traffic, ferries=settings.ferries, closures=study.closures)
    if settings.access == "bike":
        return Profile("bike", typical, ferries=settings.ferries)
    return Profile("walk", typical, walking_speed=settings.walking_speed, ferries=settings.ferries)


def mode_profile(study: Study, mode: Mode) -> Profile:
    """For measuring or writing out the roads of one mode, under the study's settings."""
    if mode == "walk":
        return access_profile(study.changed(access="walk"))
    kind = next(kind for kind, its_mode in _MODES.items() if its_mode == mode)
    return vehicle_profile(study.changed(vehicle_profile=kind))


def check_profiles(study: Study) -> None:
    """Refuse what the study's roads cannot tell, before anything is measured."""
    if study.roads:
        study.roads.check(access_profile(study))
        if not study.settings.no_vehicles:
            study.roads.check(vehicle_profile(study))


def straight_speed(study: Study) -> float:
    """Vehicles' metres per second where there are no roads."""
    return study.settings.straight_speed / study.settings.traffic / 3.6


def access_speed(study: Study) -> float:
    """Customers' metres per second, unless they ride on roads."""
    settings = study.settings
    if settings.access == "drive":
        return straight_speed(study)
    return (CYCLING_SPEED if settings.access == "bike" else settings.walking_speed) / 3.6


def travel_notes(study: Study) -> Iterator[str]:
    """Where a fleet's types differ in what roads they may use."""
    if study.roads is None or study.settings.no_vehicles or len(set(_type_profiles(study))) == 1:
        return
    shared = vehicle_profile(study)
    sizes = ", ".join(f"{name} {getattr(shared.dimensions, name):g} {unit}" for name, unit in _SIZES.items())
    kind = next(kind for kind, mode in _MODES.items() if mode == shared.mode)
    yield f"The vehicle types differ in profile or size. All take the roads and times of a {kind} of {sizes}."


def _type_profiles(study: Study) -> list[Profile]:
    """A type's own profile and size come first, and the settings fill its empty cells."""

    def either(row: VehicleRow | None, column: str) -> Any:
        return getattr(row, column, None) or getattr(study.settings, f"vehicle_{column}")

    return [
        Profile(_MODES[either(row, "profile")], **{name: either(row, name) for name in _SIZES})
        for row in study.vehicles or (None,)
    ]
