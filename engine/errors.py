"""The engine's one error."""


class ProblemError(ValueError):
    """The problem, or what was asked of it, cannot be taken as given. The message says what to change."""
