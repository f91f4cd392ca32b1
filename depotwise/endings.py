"""The endings of output files, which pick their formats."""

from study.export import FORMATS

PROJECT = ".depotwise"
PICTURES = (".png", ".svg", ".pdf")
TABLES = (".csv", ".xlsx", ".json")
LAYERS = FORMATS
PLANS = (".json", *LAYERS, *PICTURES, PROJECT)
ANALYSES = (*TABLES, *PICTURES)
