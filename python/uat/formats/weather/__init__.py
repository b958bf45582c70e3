"""FIS-B products as text, JSON, GeoJSON and georeferenced PNG."""

from ._geojson import geojson
from ._json import image_json, product_json, report_json, store_json
from ._legends import Legend, colours, legend
from ._png import write_legend, write_png
from ._text import product_text, store_text

__all__ = [
    "Legend",
    "colours",
    "geojson",
    "image_json",
    "legend",
    "product_json",
    "product_text",
    "report_json",
    "store_json",
    "store_text",
    "write_legend",
    "write_png",
]
