"""The plan's public JSON form. Keys may be added; none is renamed or removed within a format."""

import json
from math import isfinite
from pathlib import Path
from typing import Any

from engine.evaluate import Evaluation
from engine.plan import Plan, Route
from geo.errors import InputError
from geo.write import atomic, refuse_overwriting
from study.outcome import Outcome

FORMAT = 1


def plan_json(outcome: Outcome) -> dict[str, Any]:
    prepared, result, evaluation = outcome.prepared, outcome.result, outcome.evaluation
    roads = outcome.study.roads
    return finite_or_none(
        {
            "format": FORMAT,
            "status": result.status,
            "objective": evaluation.objective if evaluation else None,
            "bound": result.bound,
            **(_plan(outcome, evaluation) if evaluation else _NO_PLAN),
            "unserved": [
                {"customer": item.customer, "reason": item.reason, "cure": item.cure}
                for item in outcome.unserved
            ],
            "reasons": [vars(obstacle) for obstacle in outcome.obstacles],
            "broken_limits": outcome.broken_limits,
            "skipped": [
                {"layer": layer.kind, **row._asdict()}
                for layer in (prepared.customers, prepared.sites)
                for row in layer.skipped
            ],
            "notes": outcome.notes,
            "settings": outcome.study.settings.to_json(),
            "credit": (roads.credit or None) if roads else None,
        }
    )


_NO_PLAN = {"costs": None, "demand": None, "sites": (), "covered": (), "routes": ()}


def _plan(outcome: Outcome, evaluation: Evaluation) -> dict[str, Any]:
    assert outcome.plan is not None and outcome.demand is not None
    timed = outcome.prepared.tables.timed
    return {
        "costs": vars(evaluation.costs) | {"total": evaluation.costs.total},
        "demand": vars(outcome.demand),
        "sites": [vars(site) | {"size": outcome.plan.sites[site.id]} for site in evaluation.sites],
        "covered": [
            vars(cover) | {"duration": cover.duration if timed else None} for cover in evaluation.covered
        ],
        "routes": [
            {key: getattr(route, key) for key in ("site", "vehicle", "stops", "load", "distance")}
            | {"duration": route.duration if timed else None, "cost": route.cost}
            | {"arrivals": route.arrivals if timed else None}
            for route in evaluation.routes
        ],
    }


def write_plan(outcome: Outcome, path: Path | str) -> None:
    refuse_overwriting([path], outcome.study.input_files)
    with atomic(path) as draft:
        text = json.dumps(plan_json(outcome), indent=1, ensure_ascii=False, allow_nan=False)
        draft.write_text(text + "\n", encoding="utf-8")


def read_plan(path: Path | str) -> Plan:
    """The decisions in a plan's JSON file, to start another solve from."""
    try:
        stored = json.loads(Path(path).read_bytes())
        plan = _decisions(stored) if stored.get("format", FORMAT) <= FORMAT else None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{path} is not a plan. Give a .json file that a solve wrote.") from error
    if plan is None:
        raise InputError(f"{path} was written by a newer Depotwise. Update Depotwise to read it.")
    if not plan.sites:
        raise InputError(f"{path} has no plan in it. Give the file of a solve that found one.")
    return plan


def _decisions(stored: dict[str, Any]) -> Plan:
    return Plan(
        {str(site["id"]): int(site.get("size", 0)) for site in stored["sites"]},
        {str(cover["customer"]): str(cover["site"]) for cover in stored["covered"]},
        tuple(
            Route(str(r["site"]), str(r["vehicle"]), tuple(map(str, r["stops"]))) for r in stored["routes"]
        ),
    )


def finite_or_none(value: Any) -> Any:
    """A copy in which every unlimited or unknown number is None, as JSON needs."""
    if isinstance(value, dict):
        return {key: finite_or_none(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite_or_none(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value
