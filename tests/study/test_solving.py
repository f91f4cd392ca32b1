from engine import proof_limits
from study.prepared import prepare
from study.solving import why_no_proof
from study.study import Study
from tests.study.studies import random_study


def test_a_study_and_its_problem_agree_on_whether_a_proof_can_run(monkeypatch):
    study = random_study(customers=30)
    assert why_no_proof(Study()) is why_no_proof(study) is why_no_proof(prepare(study)) is None
    for limit, value, reason in (("MAX_ARCS", 900, "up to 1 sites"), ("MAX_CUSTOMERS", 29, "not 30")):
        monkeypatch.setattr(proof_limits, limit, value)
        assert reason in why_no_proof(study) == why_no_proof(prepare(study))
        assert why_no_proof(study.changed(no_vehicles=True)) is None
