"""Why there is no plan: which customers or limits, by how much, and what would cure it."""

from engine.diagnosis.customers import unreachable
from engine.diagnosis.failure import STOPPED, explain_failure
from engine.diagnosis.proofs import prove_impossible

__all__ = ["STOPPED", "explain_failure", "prove_impossible", "unreachable"]
