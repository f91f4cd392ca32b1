"""Telling a Python caller at once that an argument is of the wrong kind."""

from typing import Any

from geo.errors import InputError


def expect(value: object, kind: Any, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"Give {wanted}, not this {type(value).__name__}.")
