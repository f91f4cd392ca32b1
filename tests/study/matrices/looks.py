"""What a study with a table of distances comes to."""

from study.prepared import prepare

ANYWHERE = {"no_vehicles": True, "radius": "inf", "access_weight": 1}


def access(study):
    """From each customer to each site."""
    return prepare(study.changed(no_vehicles=True)).problem.access.distance.tolist()


def travel(study):
    return prepare(study).problem.travel.distance.tolist()


def notes(study):
    return " ".join(prepare(study).notes)
