"""FIS-B weather and notices: uplinks to typed values and back, and a store of what is current."""

from ._products import (
    Airspace, Client, ImageBlocks, ListedReport, Metar, Notice, Pirep, Prism, Product, ProductId, ReportList,
    ServiceStatus, Shape, Taf, TextReport, Undecoded, Vertex, WindLevel, Winds,
)
from ._stamp import Stamp, is_dated

__all__ = ["Airspace", "Client", "ImageBlocks", "ListedReport", "Metar", "Notice", "Pirep", "Prism", "Product", "ProductId", "ReportList", "ServiceStatus", "Shape", "Stamp", "Taf", "TextReport", "Undecoded", "Vertex", "WindLevel", "Winds", "is_dated"]
