"""The choices that roads offer. This module is light, so that menus and `--help` can list them."""

from typing import Literal, get_args

from geo.layers.options import GIS_ENDINGS

Mode = Literal["drive", "truck", "bike", "walk"]  # to drive is to go by van or car
Measure = Literal["distance", "duration"]
Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees

MODES: tuple[Mode, ...] = get_args(Mode)
WALKING_SPEED, CYCLING_SPEED = 4.8, 16.0  # km/h
OSM_CREDIT = "© OpenStreetMap contributors"
ROAD_ENDINGS = (".pbf", ".osm", ".xml", ".gz", ".bz2", ".graphml", *GIS_ENDINGS)
STREET_CLASSES = ("motorway", "main", "street", "service", "path")

PLACE_KEYS = ("amenity", "shop", "tourism", "office", "craft", "healthcare", "leisure")
# A tag without a value stands for any value.
PLACE_KINDS = {
    "addresses": ("addr:housenumber",),
    "shops": ("shop",),
    "supermarkets": ("shop=supermarket",),
    "convenience-stores": ("shop=convenience", "shop=kiosk", "shop=newsagent"),
    "restaurants": ("amenity=restaurant", "amenity=cafe", "amenity=fast_food", "amenity=bar", "amenity=pub"),
    "hotels": ("tourism=hotel", "tourism=hostel", "tourism=guest_house", "tourism=motel"),
    "offices": ("office",),
    "schools": ("amenity=school",),
    "kindergartens": ("amenity=kindergarten", "amenity=childcare"),
    "universities": ("amenity=university", "amenity=college"),
    "libraries": ("amenity=library",),
    "community-centres": ("amenity=community_centre", "amenity=townhall"),
    "hospitals": ("amenity=hospital",),
    "clinics": ("amenity=clinic", "amenity=doctors"),
    "pharmacies": ("amenity=pharmacy",),
    "fire-stations": ("amenity=fire_station",),
    "police-stations": ("amenity=police",),
    "post-offices": ("amenity=post_office",),
    "parcel-lockers": ("amenity=parcel_locker",),
    "fuel-stations": ("amenity=fuel",),
    "car-parks": ("amenity=parking",),
    "recycling": ("amenity=recycling",),
    "bus-stops": ("highway=bus_stop",),
    "stations": ("railway=station", "railway=halt"),
}
