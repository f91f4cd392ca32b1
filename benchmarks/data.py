"""Where the reference data lies: beside the checkout, or in the folder named by DEPOTWISE_DATA."""

import os
from pathlib import Path

DATA = Path(os.environ.get("DEPOTWISE_DATA") or Path(__file__).parents[2] / "shared" / "data")
