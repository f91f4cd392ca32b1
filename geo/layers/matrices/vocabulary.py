"""The headers of lists of pairs, as people and their tools write them."""

from geo.layers.headers import Vocabulary, spellings
from geo.layers.quantities import LENGTHS, TIMES, UNITS
from geo.layers.vocabularies import CUSTOMER_WORDS, SITE_WORDS, id_headers, name_headers

SITE_END = spellings(
    f"{SITE_WORDS} store sites {id_headers(f'{SITE_WORDS} store')} {name_headers(f'{SITE_WORDS} store')} "
    "facility_oid"
)
# In ArcGIS's Closest Facility and Location-Allocation, beside FacilityID.
ARCGIS_CUSTOMERS = spellings("incident_id demand_id incident_oid demand_oid")
CUSTOMER_END = (
    spellings(f"{CUSTOMER_WORDS} {id_headers(CUSTOMER_WORDS)} {name_headers(CUSTOMER_WORDS)}")
    + ARCGIS_CUSTOMERS
)
_FROM = "from origin source start input in origen origem origine von desde de depart"
_TO = "to destination dest target end near destino destinazione nach ziel hasta para vers arrivee"

ROW_NUMBER_COLUMNS = spellings("objectid objectid_1 oid fid ogc_fid gid")  # a GIS's own row numbers

# A Shapefile cuts headers to ten letters, as in Total_Kilo.
MATRIX = Vocabulary(
    "a matrix",
    {
        "from": spellings(
            f"{name_headers(_FROM)} {_FROM} origin_oid {id_headers(_FROM)} in_fid input_fid from_node "
            "from_index origin_index source_index start_vid"
        )
        + SITE_END,
        "to": spellings(
            f"{name_headers(_TO)} {_TO} destination_oid {id_headers(_TO)} near_fid to_node "
            "to_index destination_index target_index end_vid destinatio"
        )
        + CUSTOMER_END,
        "distance": spellings(
            "distance dist length total_distance total_length distancia distanza distanz entfernung afstand "
            "near_dist metres meters km miles total_meters total_kilometers total_miles total_feet "
            "total_dist total_leng total_mete total_kilo total_mile total_cost network_cost network_co "
            "agg_cost cost"
        ),
        "duration": spellings(
            "duration time travel_time travel_time_p50 total_time total_travel_time duracion duracao duree "
            "durata dauer fahrzeit tiempo tempo temps seconds minutes hours total_minutes total_seconds "
            "total_hours total_walk_time total_truck_travel_time total_drive_time total_minu total_trav"
        ),
        "status": spellings("status element_status route_status condition reachable"),
    },
    spellings("matrix distances distance lines od_lines distance_matrix"),
    units={"distance": UNITS, "duration": TIMES},  # a cost, as QNEAT3 writes it, may be a time
)
# Words that suggest a measure, in a header that is not certain to be one.
LOOKALIKES = {
    "distance": {"distance", "dist", "length", *LENGTHS},
    "duration": {"duration", "time", "traveltime", "tt", *TIMES},
}
UNIT_COLUMNS = spellings("unit units distance_unit time_unit")
CUT_UNITS = {"totalmete": "m", "totalkilo": "km", "totalmile": "mi", "totalminu": "min"}

FOUND = spellings("ok success found route_exists reachable true yes 200")
NOT_FOUND = spellings(
    "zero_results not_found route_not_found no_route no_route_found no_path no_way no_segment unreachable "
    "not_reachable max_route_length_exceeded over_query_limit request_denied invalid_request unknown_error "
    "error fail failed failure false no 404"
)
