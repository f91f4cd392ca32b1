"""Run by a Python that has QGIS: prints what QGIS makes of a GeoPackage, as JSON."""

import json
import os
import sys

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSize


def colours(layer, extent):
    """Those in a picture of the layer, opened by itself."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(300, 300))
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return sorted({image.pixelColor(x, y).name() for x in range(300) for y in range(300)})


def main(path):
    application = QgsApplication([], False)
    application.initQgis()
    project = QgsProject.instance()
    project.read(f"geopackage:{path}?projectName=plan")
    names = [layer.name() for layer in project.layerTreeRoot().layerOrder() if layer.isValid()]
    layers = {name: QgsVectorLayer(f"{path}|layername={name}") for name in names}
    extent = layers["coverage"].extent()
    print(json.dumps({name: colours(layer, extent) for name, layer in layers.items()}), flush=True)
    os._exit(0)  # QGIS can crash when Python takes it apart


main(sys.argv[1])
