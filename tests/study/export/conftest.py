import pytest

from tests.study.export.plans import planned, small_study


@pytest.fixture(scope="package")
def outcome(tmp_path_factory):
    return planned(small_study(tmp_path_factory.mktemp("inputs")))
