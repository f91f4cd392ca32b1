"""The endings of output files, which pick their formats."""

PROJECT = ".depotwise"
PICTURES = (".png", ".svg", ".pdf")
TABLES = (".csv", ".xlsx", ".json")
LAYERS = (".gpkg", ".geojson", ".shp", ".kml", ".gpx", ".csv", ".xlsx")
PLANS = (".json", *LAYERS, *PICTURES, PROJECT)
ANALYSES = (*TABLES, *PICTURES)
