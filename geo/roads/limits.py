"""How large roads may be. Past a limit they are refused, as soon as their size is known."""

from geo.errors import InputError

MAX_PBF_BYTES = 6_000_000_000
MAX_UNCUT_PBF_BYTES = 200_000_000
MAX_XML_BYTES = 2_000_000_000  # unpacked
MAX_WHOLE_BYTES = 500_000_000  # unpacked, of the formats that are read in one piece: JSON and GraphML
MAX_NODES = 25_000_000  # in the study area, those of buildings included
MAX_MATRIX_POINTS = 15_000

CUT_IT = (
    "Cut it to the study area first, as with: osmium extract --bbox WEST,SOUTH,EAST,NORTH IN -o OUT.osm.pbf"
)


def check_size(name: str, size: int, limit: int, verb: str = "holds") -> None:
    if size > limit:
        raise InputError(f"{name} {verb} more than the limit of {limit / 1e6:,.0f} MB. {CUT_IT}")
