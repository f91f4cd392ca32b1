"""The classic location models against known answers for San Francisco: `python -m benchmarks.location`."""

from benchmarks.published import SAN_FRANCISCO, san_francisco
from engine.run import Effort
from engine.solve import solve

TIME_LIMIT = 5.0


def main() -> None:
    print("| Question | Known | Found | Status | Seconds |\n|---|---|---|---|---|")
    for question, (options, known) in SAN_FRANCISCO.items():
        result = solve(san_francisco(**options), Effort(time_limit=TIME_LIMIT))
        found = f"{result.evaluation.objective:,.2f}" if result.evaluation else "no plan"
        print(f"| {question} | {known:,.2f} | {found} | {result.status} | {result.seconds:.2f} |")


if __name__ == "__main__":
    main()
