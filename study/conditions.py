"""When settings bear on a study. The form hides those that do not, and a note names any that was set."""

from study.setting import Condition

VEHICLES = Condition(lambda study: not study.settings.no_vehicles, "there are no vehicles")
DRIVING = Condition(
    lambda study: VEHICLES.holds(study) or (study.on_map and study.settings.access == "drive"),
    "nobody drives",
)
WHEELS = Condition(
    lambda study: DRIVING.holds(study) or study.settings.access == "bike", "nobody drives or cycles"
)
WALKING = Condition(lambda study: study.settings.access in ("walk", "straight"), "customers do not walk")
MAP = Condition(lambda study: study.on_map, "trips come from the table of distances")
TIMES = Condition(lambda study: study.timed, "the table of distances has no durations")
ROADS = Condition(lambda study: study.roads is not None, "the study has no roads")
NO_ROADS = Condition(
    lambda study: study.on_map and study.roads is None, "vehicles do not travel in straight lines"
)
STRAIGHT = Condition(
    lambda study: NO_ROADS.holds(study) or (study.on_map and study.settings.access == "straight"),
    "nobody travels in straight lines",
)
FERRIES = Condition(lambda study: study.roads.has_ferries or study.roads.outdated, "the map has no ferries")
NESTED = Condition(lambda study: study.settings.method == "nested", "only the nested method uses it")
CAPACITIES = Condition(lambda study: not study.settings.uncapacitated, "site capacities are ignored")
