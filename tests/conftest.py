import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

REFERENCE_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public reference data beside the checkout."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip("needs the reference data in ../shared/data, which is not part of the project")
    return REFERENCE_DATA
