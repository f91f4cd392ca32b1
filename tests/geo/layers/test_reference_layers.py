import pytest

from geo.errors import InputError
from geo.layers import ReadOptions, read_customers, read_matrix, read_sites

LAS_PALMAS, PORTO_ALEGRE = (-15.55, 28.0, -15.38, 28.2), (-51.3, -30.2, -51.1, -29.9)
SAN_FRANCISCO = (-122.52, 37.6, -122.35, 37.82)


@pytest.mark.parametrize(
    ("name", "points", "skipped", "area"),
    [
        ("awkward/canada_station_inventory_title_rows.csv", 8779, 5, (-142, 39, 67, 83)),
        ("awkward/chicago_CTA_RailStations.kmz", 144, 0, (-88, 41.7, -87.5, 42.1)),
        ("awkward/leipzig_waypoints.gpx", 8, 0, (12.3, 51.3, 12.4, 51.4)),
        ("awkward/madrid_museos_latin1.csv", 66, 1, (-3.8, 40.3, -3.5, 40.6)),
        ("awkward/nybb_16a.zip", 5, 0, (-74.3, 40.5, -73.7, 40.9)),
        ("las_palmas/customers_1000.csv", 1000, 0, LAS_PALMAS),
        ("las_palmas/customers_10000.csv", 10000, 0, LAS_PALMAS),
        ("las_palmas/gtfs_stops.txt", 793, 0, LAS_PALMAS),
        ("las_palmas/municipal_boundary.geojson", 1, 0, LAS_PALMAS),
        ("las_palmas/secondary_school_catchments.geojson", 29, 0, LAS_PALMAS),
        ("las_palmas/sites_200.csv", 200, 0, LAS_PALMAS),
        ("las_palmas/sites_40.csv", 40, 0, LAS_PALMAS),
        ("porto_alegre/coleta-lixo-containers.csv", 1040, 62, PORTO_ALEGRE),
        ("porto_alegre/poa_hexgrid.csv", 1227, 0, PORTO_ALEGRE),
        ("porto_alegre/poa_points_of_interest.csv", 15, 0, PORTO_ALEGRE),
        ("san_francisco/SF_demand_205_centroid_uniform_weight.csv", 205, 0, SAN_FRANCISCO),
        ("san_francisco/SF_store_site_16_longlat.csv", 16, 0, SAN_FRANCISCO),
        ("san_francisco/SF_tract_centroid_205.shp", 205, 0, SAN_FRANCISCO),
        ("san_francisco/SF_tract_centroid_205.zip", 205, 0, SAN_FRANCISCO),
    ],
)
def test_real_layers_load_with_no_options(reference_data, name, points, skipped, area):
    layer = (read_sites if "site" in name else read_customers)(reference_data / "layers" / name)
    assert (len(layer), len(layer.skipped)) == (points, skipped)
    assert layer.table["lon"].between(area[0], area[2]).all()
    assert layer.table["lat"].between(area[1], area[3]).all()


def test_madrids_accents(reference_data):
    layer = read_customers(reference_data / "layers/awkward/madrid_museos_latin1.csv")
    assert layer.table["name"].str.contains("Arqueológico").any()


def test_the_damaged_school_list_is_explained(reference_data):
    with pytest.raises(InputError, match=r"Row 2: a spreadsheet.*307 of 312 rows.*again from its source"):
        read_customers(reference_data / "layers/porto_alegre/cadastro_escolas_damaged_coords.csv")


@pytest.mark.parametrize("tracts", ["SF_demand_205_centroid_uniform_weight.csv", "SF_tract_centroid_205.shp"])
def test_san_franciscos_files_fit_together(reference_data, tracts):
    folder = reference_data / "layers/san_francisco"
    customers = read_customers(folder / tracts, ReadOptions({"id": "NAME", "demand": "POP2000"}))
    sites = read_sites(folder / "SF_store_site_16_longlat.csv")
    access = read_matrix(next(folder.glob("*network_distance*"))).access(customers.ids, sites.ids)
    assert access.distance.max() < 25_000
    tract = customers.ids.index("060750479.01")
    assert access.distance[tract, sites.ids.index("Store_1")] == pytest.approx(671.573, abs=1e-3)
    assert customers.table["demand"][tract] == 6540
