import pytest

from tests.geo.roads.towns import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
