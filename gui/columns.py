"""How the study's tables are titled and worded, in the window, in tooltips and in the report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import Any, Literal

from engine.units import Units
from gui.selection import Subject
from study.wording import percent, without_flags

# A figure is a number already in words. Settings sort in the order in which they were given.
Form = (
    Literal["text", "message", "word", "setting"]
    | Literal["number", "money", "limit", "length", "time", "radius", "share", "fine share", "figure"]
)
_FORMATS = {"money": "{:,.2f}".format, "share": percent, "fine share": "{:.2%}".format}

WORDS = {
    "covered": "Comes to a site",
    "visited": "Visited",
    "unserved": "Not served",
    "passed": "Not served",
    "unplanned": "",
    "candidate": "Candidate",
    "required": "Required",
    "excluded": "Excluded",
    "opened": "Opens",
    "closed": "Closes",
    "resized": "Another size",
    "absent": "Not in the study",
    "True": "Yes",
    "False": "",
}


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    form: Form = "text"
    editable: bool = False
    hint: str = ""  # the tooltip of its heading

    @property
    def numeric(self) -> bool:
        return self.form not in ("text", "message", "word", "setting")

    def text(self, record: Mapping[str, Any], units: Units) -> str:
        value = record[self.name]
        if is_missing(value) or value == inf:
            return "unlimited" if self.form == "limit" or not is_missing(value) else ""
        if self.form == "message":
            return without_flags(value)
        if self.form in ("text", "word", "figure", "setting"):
            return WORDS.get(str(value), str(value)) if self.form == "word" else str(value)
        if self.form == "time" or (self.form == "radius" and record["radius_measure"] == "duration"):
            return units.time(value)
        if self.form in ("length", "radius"):
            return units.length(value)
        return _FORMATS.get(self.form, number)(value)


def telling(columns: Iterable[Column], frame: Any) -> list[Column]:
    """Without the columns in which no row has anything to say, such as a plan's before there is one."""
    blank = ("", "unplanned", 0)
    return [c for c in columns if not all(is_missing(value) or value in blank for value in frame[c.name])]


def number(value: float) -> str:
    return f"{value:.3g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}".removesuffix(".00")


def is_missing(value: Any) -> bool:
    """None, NaN or pandas' NA, without importing pandas."""
    return value is None or type(value).__name__ == "NAType" or (isinstance(value, Real) and value != value)


SITES = (
    Column("id", "Site"),
    Column("name", "Name", editable=True),
    Column("open", "Open", "word"),
    Column("status", "Status", "word", editable=True),
    Column("opening_cost", "Opening cost", "number", editable=True),
    Column("capacity", "Capacity", "limit", editable=True),
    Column("radius", "Radius", "radius", editable=True),
    Column("load", "Load", "number", hint="The demand of all the customers that it serves"),
    Column("covered", "Come", "number", hint="Customers who come to it by themselves"),
    Column("visited", "Visited", "number", hint="Customers on its routes"),
    Column("vehicles", "Vehicles", "number"),
)
ROUTES = (
    Column("route", "Route"),
    Column("site_name", "From site"),
    Column("vehicle", "Vehicle"),
    Column("stops", "Stops", "number"),
    Column("load", "Load", "number"),
    Column("distance", "Length", "length"),
    Column("duration", "Duration", "time"),
    Column("cost", "Cost", "money", hint="Of its distance and time, without the vehicle’s own cost"),
)
CUSTOMERS = (
    Column("id", "Customer"),
    Column("name", "Name", editable=True),
    Column("demand", "Demand", "number", editable=True),
    Column("service_time", "Stop time", "time", editable=True),
    Column("service", "Service", "word"),
    Column("site_name", "Site"),
    Column("route", "Route", "number"),
    Column("stop", "Stop", "number"),
    Column("arrival", "Arrival", "time", hint="Time since the vehicle left its site"),
    Column("distance", "Own trip", "length", hint="How far the customer has to come"),
)
FIGURES = (
    Column("total_cost", "Total cost", "money"),
    Column("sites", "Sites", "number"),
    Column("vehicles", "Vehicles", "number"),
    Column("covered_demand_share", "Demand that comes", "share", hint="The share that comes to a site"),
    Column("covered", "Who come", "number", hint="The number of customers who come to a site"),
    Column("distance", "Driven", "length"),
    Column("site_cost", "Site costs", "number"),
    Column("vehicle_cost", "Vehicle costs", "number"),
    Column("routing_cost", "Routing costs", "money"),
    Column("access_cost", "Access costs", "money"),
    Column("unserved_demand", "Demand not served", "number"),
    Column("unserved", "Customers not served", "number"),
)
HEADLINES = FIGURES[:6]
STATUS, REASON = Column("verdict", "Result"), Column("reason", "Why there is no plan", "message")
OF_SUBJECT: dict[Subject, tuple[Column, ...]] = {"sites": SITES, "routes": ROUTES, "customers": CUSTOMERS}
