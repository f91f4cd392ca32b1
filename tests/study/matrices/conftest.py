import json

import pytest

from depotwise import load_study


@pytest.fixture
def load(tmp_path):
    """A study from the texts of its files. A matrix may also be a path, or a router's reply."""

    def saved(name, content):
        if not isinstance(content, str | dict | list):
            return content
        path = tmp_path / f"{name}.{'csv' if isinstance(content, str) else 'json'}"
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
        return path

    def study(customers, sites, matrix, **options):
        tables = {"customers": customers, "sites": sites, "matrix": matrix}
        tables |= {
            name: options.pop(name) for name in ("vehicles", "sizes", "access_matrix") if name in options
        }
        files = {name: saved(name, content) for name, content in tables.items()}
        return load_study(**files, **{"iterations": 200, "threads": 1} | options)

    return study
