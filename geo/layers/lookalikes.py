"""Headers that may well state a rule or a figure, though not so surely that they are given a role."""

import re
from typing import NamedTuple

from geo.layers.headers import words


class Terms:
    """Words that a header may contain: `skill*` with any ending, `^max` first, `id$` last, `=day` alone."""

    def __init__(self, terms: str) -> None:
        self._pattern = re.compile("|".join(map(_pattern, terms.split())))

    def found_in(self, header: str) -> bool:
        plain = " ".join(words(re.sub(r"(?<=[A-Za-z]{2})(?=\d)", " ", header).replace("/", " per ")))
        return bool(self._pattern.search(plain))


def _pattern(term: str) -> str:
    body = term.lstrip("=").replace("_", " ?").replace("*", r"\w*")
    return rf"^{body}( \d+)?$" if term.startswith("=") else rf"\b{body}\b"


class Lookalike(NamedTuple):
    terms: Terms
    further: str = ""  # what such a column is when another has the role already; "" if it is then harmless


TIME_WINDOWS = "time windows"
_WINDOWS = (
    "tw time_wind* =window window_start window_end window_open window_close window_from window_to "
    "delivery_window* service_window* timeslot* time_slot* =slot earliest latest deadline* =due due_time "
    "due_date due_by =ready ready_time release_time release_date not_before not_after deliver_by "
    "deliver_after deliver_before appointment* start_time end_time time_start time_end from_time to_time "
    "time_from time_to available_from available_to available_until arrival_time delivery_time "
    "max_violation* zeitfenster* ventana* franja* creneau* fenetre* janela* tijdvenster* finestra_oraria"
)
_OPENING_HOURS = (
    "=open =close =opens =closes =opening =closing =hours opening_ho* open_hours business_hours "
    "operating_hours working_hours open_time opening_time close_time closing_time opens_at closes_at "
    "open_from open_to open_until offnungszeit* oeffnungszeit* horario* horaire* orari* openingstijd*"
)
_SKILLS = (
    "skill* =needs needs_\\w+ requires requirement* specialt* qualification* capabilit* equipment "
    "refrigerat* chilled frozen cooled reefer temperature hazmat hazardous adr tail_lift liftgate wheelchair"
)
_HOME = "depot* home_site home_base =base =site site_id =hub hub_id =warehouse warehouse_id garage"
_IN_USE = "=active =enabled =disabled =inactive =include =exclude =skip =cancelled =canceled in_service"
_LOADS = (
    "weight* kg kgs lb lbs tonnes tons volume* m3 cbm cube litres liters pallet* parcels packages "
    "boxes cartons crates gewicht volumen peso poids"
)
_COSTS = Terms("cost costs rent lease price capex opex wage* salary kosten coste costo custo cout miete")
_UNIT_COSTS = "unit_cost variable_cost handling_cost cost_per_unit cost_per_item cost_per_parcel"

# The rules that plans do not have, by table. The first that fits names a column.
RULES: dict[str, dict[str, Terms]] = {
    subject: {rule: Terms(terms) for rule, terms in rules.items()}
    for subject, rules in {
        "customers": {
            TIME_WINDOWS: f"{_WINDOWS} =start =end =until",
            "opening hours": _OPENING_HOURS,
            "skills": _SKILLS,
            "priorities": "priorit* prio urgen* penalty prize revenue =profit =optional =required "
            "=mandatory must_serve must_visit",
            "pickups": "pick_up* =returns return_qty return_quantity backhaul* abholung recogida*",
            "a fixed site": f"{_HOME} assigned_site assigned_to allowed_sites served_by catchment",
            "a fixed route or vehicle": "=route route_name route_id =vehicle vehicle_id vehicle_type* "
            "allowed_vehicle* =driver =sequence =seq assignment_rule",
            "delivery days": "=day =days weekday* delivery_day* delivery_date visit_day* frequency",
            "how a customer is served": "=serve radius cutoff* take_up max_walk* max_ride*",
            "the side of the road": "curb_appr* kerb_side side_of_road",
            "set-up times": "=setup setup_time",
            "which rows count": _IN_USE,
        },
        "sites": {
            "opening hours": f"{_OPENING_HOURS} {_WINDOWS}",
            "loading times": "loading* load_time service_time turnaround*",
            "costs for each unit": _UNIT_COSTS,
            "closing costs": "closing_cost closure_cost",
            "a least load": "min_capacity min_load min_demand min_throughput minimum",
            "vehicles at a site": "vehicles vans trucks =fleet fleet_size vehicle_count vehicle_type* docks",
            "kinds of site": "site_kind",
            "attractiveness": "attractiv* =weight",
            "priorities": "priorit* prio",
            "skills": _SKILLS,
            "which rows count": _IN_USE,
        },
        "vehicles": {
            "breaks": "break* lunch* rest_time pause*",
            "overtime": "overtime cost_per_unit_overtime",
            "shift times": f"shift_start shift_end shift_from shift_to start_shift end_shift {_WINDOWS}",
            "loading times": "loading_time load_time service_time reload_time arrive_depart_delay",
            "a home site": f"{_HOME} =home =start =end start_l* end_l* start_index end_index start_x start_y "
            "end_x end_y =lon =lng =lat =longitude =latitude =location",
            "speeds": "speed* kph kmh km_per_h mph velocity geschwindigkeit velocidad* vitesse",
            "skills": _SKILLS,
            "limits on stops": "max_stops max_tasks max_order* max_jobs max_visits max_customers "
            "max_deliveries",
            "several trips": "trips reload* multi_trip",
            "open routes": "one_way open_route return_to*",
            "driving time alone": "travel_time driving_time drive_time",
            "costs for each stop": "per_stop per_task* per_order per_delivery stop_cost",
            "limits on length and axles": "=length =length_m vehicle_length axle*",
            "the empty weight": "tare curb_weight kerb_weight empty_weight unladen leergewicht",
            "whom a vehicle serves": "=serves =zone =zones =territory assignment_rule",
            "emissions": "co2* co_2 emission*",
            "which rows count": f"{_IN_USE} =status",
        },
        "sizes": {
            "costs for each unit": _UNIT_COSTS,
            "a size's own radius": "radius range",
            "vehicles at a site": "vehicles vans trucks docks",
        },
    }.items()
}
ANY_LIMIT = Terms("^max ^maximum ^min ^minimum limit limits restriction* constraint*")
UNIT_COLUMN = Terms("unit$ units$ uom einheit unidad unidade unite")
# Codes, dates and bounding boxes hold figures too, but no amounts.
NO_AMOUNT = Terms("id$ code$ no$ nr$ type$ class$ level$ zone$ date$ year$ x$ y$ lon$ lat$ zoom$")

_CAPACITY = Lookalike(Terms(f"capacit* cap throughput max_load max_demand {_LOADS}"), "further capacities")
LOOKALIKES: dict[str, dict[str, tuple[Lookalike, ...]]] = {
    "customers": {
        "service_time": (
            Lookalike(
                Terms(
                    "service duration dwell* unload* stop_min* time_at_stop time_on_site visit_time "
                    "handling_time minutes mins seconds minuten minutos standzeit* stoppzeit* entladezeit* "
                    "abladezeit* aufenthalt* dauer duracion duracao duree durata atendimento descarga "
                    "dechargement sosta lostijd"
                )
            ),
        ),
        "demand": (
            Lookalike(Terms(f"demand* quantit* qty =load =amount =delivery {_LOADS}"), "further loads"),
            Lookalike(
                Terms("pop population households residents orders deliveries students pupils passengers")
            ),
        ),
        "probability": (Lookalike(Terms("probab* prob chance likelihood")),),
    },
    "sites": {
        "cost": (Lookalike(_COSTS, "further costs"),),
        "radius": (
            Lookalike(Terms("radius radio range reach cutoff* catchment max_dist*"), "further radii"),
        ),
        "capacity": (_CAPACITY, Lookalike(Terms("seats beds places slots compartments"))),
    },
    "vehicles": {
        "distance_cost": (
            Lookalike(
                Terms("per_km cost_km eur_km per_kilomet* per_mi per_mile per_unit_dist*"), "further costs"
            ),
        ),
        "time_cost": (Lookalike(Terms("per_hour per_h hourly per_min* per_unit_time"), "further costs"),),
        "cost": (Lookalike(_COSTS, "further costs"), Lookalike(Terms("=fixed per_day"), "further costs")),
        "max_length": (Lookalike(Terms("range distance max_dist* max_km autonom*"), "further limits"),),
        "max_duration": (Lookalike(Terms("shift* duration hours max_time working_time"), "further limits"),),
        "count": (Lookalike(Terms("count qty num vehicles fleet_size =amount =units availab*")),),
        "mass": (Lookalike(Terms("gross gvw* laden vehicle_weight")),),
        "capacity": (_CAPACITY, Lookalike(Terms("load payload seat* passengers"), "further capacities")),
        "profile": (Lookalike(Terms("profile =mode travel_mode")),),
    },
    "sizes": {"cost": (Lookalike(_COSTS, "further costs"),), "capacity": (_CAPACITY,)},
}
