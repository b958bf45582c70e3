"""FIS-B weather and notices: uplinks to typed values and back, and a store of what is current."""

from ._codec import Decoder, encode
from ._grid import NO_DATA, Raster
from ._images import IcingField, Image
from ._make import make_nexrad, make_text, make_tfr
from ._periods import Period, period
from ._products import (
    Airspace,
    Client,
    ImageBlocks,
    ListedReport,
    Metar,
    Notice,
    Pirep,
    Prism,
    Product,
    ProductId,
    ReportList,
    ServiceStatus,
    Shape,
    Taf,
    TextReport,
    Undecoded,
    Vertex,
    WindLevel,
    Winds,
)
from ._reports import Report
from ._stamp import Stamp, is_dated
from ._store import Completeness, Store

__all__ = [
    "NO_DATA",
    "Airspace",
    "Client",
    "Completeness",
    "Decoder",
    "IcingField",
    "Image",
    "ImageBlocks",
    "ListedReport",
    "Metar",
    "Notice",
    "Period",
    "Pirep",
    "Prism",
    "Product",
    "ProductId",
    "Raster",
    "Report",
    "ReportList",
    "ServiceStatus",
    "Shape",
    "Stamp",
    "Store",
    "Taf",
    "TextReport",
    "Undecoded",
    "Vertex",
    "WindLevel",
    "Winds",
    "encode",
    "is_dated",
    "make_nexrad",
    "make_text",
    "make_tfr",
    "period",
]
