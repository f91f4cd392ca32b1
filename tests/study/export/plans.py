"""One small plan, made by hand so that no solver is needed, with text that formats like to misread."""

import pandas as pd

from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.result import Result
from geo.layers import read_customers, read_sites
from study.outcome import Outcome
from study.prepared import prepare
from study.study import StraightLine, Study

NAMES = ["=1+1", "<b>x</b>", "A&B", "Żółć 東京", "bell\x07"]
CUSTOMERS = pd.DataFrame(
    {
        "id": ["007", "C2", "C3", "C4", "C5"],
        "name": NAMES,
        "lon": [-15.4300, -15.4200, -15.4100, -15.4000, -15.4500],
        "lat": [28.1010, 28.1100, 28.1100, 28.1300, 28.1400],
        "demand": [1, 2, 3, 4, 5.5],
        "Postcode": ["03500", "03501", "03502", "", "03504"],
        "Phone": ["+34 600 1", "+34 600 2", "+34 600 3", "+34 600 4", "+34 600 5"],
        "fid": ["a", "a", "b", "b", "c"],
        "layer": ["north", "north", "south", "south", "west"],
        "Route": [9, 9, 8, 8, 7],
        "Delivery note one": ["ring", "", "", "", ""],
        "Delivery note two": ["twice", "", "", "", ""],
    }
)
SITES = pd.DataFrame(
    {
        "id": ["S1", "S2", "S3"],
        "name": ["Hub <1>", "Unused", ""],
        "lon": [-15.43, -15.38, -15.44],
        "lat": [28.10, 28.10, 28.13],
        "cost": [100, 200, 300],
        "duration": ["long lease", "short lease", "owned"],
    }
)
PLAN = Plan(
    {"S1": 0, "S3": 0},
    {"007": "S1"},
    (Route("S1", "vehicle", ("C3", "C2")), Route("S3", "vehicle", ("C4", "C5"))),
)


def small_study(folder, customers=CUSTOMERS, sites=SITES, travel=None):
    customers.to_csv(folder / "customers.csv", index=False)
    sites.to_csv(folder / "sites.csv", index=False)
    layers = read_customers(folder / "customers.csv"), read_sites(folder / "sites.csv")
    return Study(*layers, travel or StraightLine(), title="R&D <plan>")


def planned(study, plan=PLAN):
    prepared = prepare(study.changed(radius="200m" if study.on_map else "200"))
    return Outcome(prepared, Result("feasible", plan, evaluate(prepared.problem, plan)))
