"""A made-up town as files: a ring road of 0.01° a side (1,112 m) that runs one way, anticlockwise."""

from types import SimpleNamespace

ROADS = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
  <node id="1" lon="10.00" lat="0.00"/><node id="2" lon="10.01" lat="0.00"/>
  <node id="3" lon="10.01" lat="0.01"/><node id="4" lon="10.00" lat="0.01"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/>{tags}</way>
  <way id="2"><nd ref="3"/><nd ref="4"/><nd ref="1"/>{tags}</way>
</osm>
""".format(tags='<tag k="highway" v="residential"/><tag k="oneway" v="yes"/><tag k="maxspeed" v="36"/>')
CUSTOMERS = """id,name,lon,lat,demand,probability,Postcode
007,Café Żak,10.001,0,1,0.5,03500
C2,=1+1,10.008,0,2,0.5,03501
C3,,10.01,0.005,3,1,03502
C4,,10.003,0.01,4,0.5,03503
"""
SITES = """id,name,lon,lat,cost,capacity
S1,Dock,10.002,0,10,50
S2,Yard,10.009,0.01,30,
"""
SIDE = 1111.95


def write_town(folder):
    files = {
        "customers": ("shops.csv", CUSTOMERS),
        "sites": ("hubs.csv", SITES),
        "network": ("town.osm", ROADS),
    }
    for name, text in files.values():
        (folder / name).write_text(text, encoding="utf-8")
    return SimpleNamespace(**{part: folder / name for part, (name, _) in files.items()})
