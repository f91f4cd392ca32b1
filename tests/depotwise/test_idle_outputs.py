"""An option for a kind of file that is not written is named."""

import pytest


@pytest.mark.parametrize(
    ("option", "idle", "used"),
    [
        ("--out-crs EPSG:3857", "a.geojson", "a.csv"),
        ("--map-size 640x480", "a.json", "a.svg"),
        ("--map-only", "a.json", "a.pdf"),
    ],
)
def test_it_is_noted_and_is_no_error(cli, qapp, option, idle, used):
    ran = cli(f"solve TOWN {option} --out {idle}")
    assert ran.status == 0 and f"{option.split()[0]} has no effect, because no --out ends in" in ran.err
    ran = cli(f"solve TOWN {option} --out {used}")
    assert ran.status == 0 and "no effect" not in ran.err
