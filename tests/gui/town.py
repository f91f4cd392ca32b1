"""A made-up town of nine streets by nine, 110 m apart, as the files that a planner would have."""

from itertools import product

WEST, SOUTH, EAST_STEP, NORTH_STEP, STREETS = 25.0, 60.0, 0.002, 0.001, 9
SITES = {"S1": (1, 1), "S2": (7, 1), "S3": (4, 4), "S4": (1, 7), "S5": (7, 7)}
ODD_NAMES = ("=1+1", "<b>x</b>", "A&B")


def place(across, up):
    return round(WEST + across * EAST_STEP, 6), round(SOUTH + up * NORTH_STEP, 6)


def write_town(folder):
    """Writes customers.csv (32 rows), sites.csv and town.osm."""
    spots = [place(across + 0.45, up) for across, up in product(range(8), (0, 3, 5, 8))]
    customers = [f"C{n},Shop {n},{lon},{lat},{1 + n % 3}" for n, (lon, lat) in enumerate(spots, 1)]
    (folder / "customers.csv").write_text("\n".join(["id,name,lon,lat,demand", *customers]))
    names = (*ODD_NAMES, "North-west", "North-east")
    sites = [
        f"{id},{name},{place(*at)[0]},{place(*at)[1]},2,40"
        for (id, at), name in zip(SITES.items(), names, strict=True)
    ]
    (folder / "sites.csv").write_text("\n".join(["id,name,lon,lat,cost,capacity", *sites]))
    (folder / "town.osm").write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{_nodes()}{_ways()}</osm>')
    return folder


def _node(id, across, up, **tags):
    lon, lat = place(across, up)
    return f'<node id="{id}" lon="{lon}" lat="{lat}">{_tags(tags)}</node>'


def _tags(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def _id(across, up):
    return 1 + across * STREETS + up


def _nodes():
    junctions = [_node(_id(*at), *at) for at in product(range(STREETS), repeat=2)]
    schools = [_node(200 + n, 1.2 + 3 * n, 2.2, amenity="school", name=f"School {n}") for n in range(3)]
    return "".join(junctions + schools)


def _ways():
    street = {"highway": "residential"}
    ways = [([_id(n, up) for up in range(STREETS)], street | {"name": f"Avenue {n}"}) for n in range(STREETS)]
    ways += [([_id(across, n) for across in range(STREETS)], street) for n in range(STREETS)]
    ways += [([_id(5, 6), _id(6, 6), _id(6, 7), _id(5, 7), _id(5, 6)], {"natural": "water"})]
    return "".join(
        f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in nodes) + f"{_tags(tags)}</way>"
        for number, (nodes, tags) in enumerate(ways, 1)
    )
