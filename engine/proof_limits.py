"""How large a problem the exact method takes. It loads no solver, so a form can ask at every change."""

from engine.problem import Problem

MAX_CUSTOMERS = 500
MAX_ARCS = 5_000_000  # over all sites and vehicle types


def too_large_to_prove(customers: int, usable_sites: int, vehicle_types: int) -> str | None:
    """The reason and its cure, or None if the exact method can run."""
    if vehicle_types and customers > MAX_CUSTOMERS:
        return (
            f"The exact method takes up to {MAX_CUSTOMERS} customers with vehicles, not {customers:,}. "
            "Use the search, or merge neighbouring customers into one point."
        )
    if customers**2 * usable_sites * vehicle_types > MAX_ARCS:
        return (
            f"With {customers} customers and these vehicle types, the exact method takes up to "
            f"{MAX_ARCS // (customers**2 * vehicle_types)} sites, not {usable_sites}. "
            "Exclude some sites, or use the search."
        )
    return None


def refusal_to_prove(problem: Problem) -> str | None:
    usable_sites = sum(site.status != "excluded" for site in problem.sites)
    return too_large_to_prove(len(problem.customers), usable_sites, len(problem.vehicles))
