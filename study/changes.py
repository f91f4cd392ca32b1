"""What differs between two studies, in a planner's words."""

from study.settings import SETTINGS
from study.study import PARTS, Study


def changes_between(first: Study, second: Study) -> list[str]:
    parts = [words for part, words in PARTS.items() if getattr(first, part) != getattr(second, part)]
    return parts + [f"“{SETTINGS[name].label}”" for name in first.settings.differences(second.settings)]
