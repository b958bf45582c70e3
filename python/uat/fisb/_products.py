"""The values that FIS-B frames decode to. All are immutable, and hold times as they were sent."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import ClassVar, Literal, NamedTuple

from ._grid import Cell
from ._stamp import Stamp


class ProductId(IntEnum):
    """The products that are decoded."""

    NOTAM = 8
    AIRMET = 11
    SIGMET = 12
    SUA = 13
    G_AIRMET = 14
    CWA = 15
    TRA = 16
    TMOA = 17
    NEXRAD_REGIONAL = 63
    NEXRAD_CONUS = 64
    ICING_LOW = 70
    ICING_HIGH = 71
    CLOUD_TOPS = 84
    TURBULENCE_LOW = 90
    TURBULENCE_HIGH = 91
    LIGHTNING = 103
    TEXT = 413


IMAGE_KINDS: dict[int, str] = {
    ProductId.NEXRAD_REGIONAL: "nexrad_regional",
    ProductId.NEXRAD_CONUS: "nexrad_conus",
    ProductId.ICING_LOW: "icing",
    ProductId.ICING_HIGH: "icing",
    ProductId.CLOUD_TOPS: "cloud_tops",
    ProductId.TURBULENCE_LOW: "turbulence",
    ProductId.TURBULENCE_HIGH: "turbulence",
    ProductId.LIGHTNING: "lightning",
}


@dataclass(frozen=True, slots=True)
class TextReport:
    """A report of product 413. The known kinds have subclasses."""

    product_id: ClassVar[int] = ProductId.TEXT
    kind: str
    """``metar``, ``speci``, ``taf``, ``pirep``, ``winds``, or ``text`` for any other."""
    time: Stamp
    """From the APDU header."""
    location: str
    stated_time: Stamp | None
    """From the text: the time of observation or issue or, for winds, the valid time."""
    text: str
    """The whole report, from its first word."""


@dataclass(frozen=True, slots=True)
class Metar(TextReport):
    """A routine (METAR) or special (SPECI) observation."""


@dataclass(frozen=True, slots=True)
class Taf(TextReport):
    """An aerodrome forecast."""

    amended: bool
    """Or corrected."""
    valid_from: Stamp | None
    valid_to: Stamp | None


@dataclass(frozen=True, slots=True)
class Pirep(TextReport):
    """A pilot's report. Its `location` is the sender's guess; trust the ``OV`` field."""

    urgent: bool
    fields: tuple[tuple[str, str], ...]
    """Pairs such as ``("FL", "020")``, as the pilot's words were typed."""


class WindLevel(NamedTuple):
    """The forecast at one altitude."""

    altitude_ft: int
    direction_deg: int | None
    """Where the wind comes from, true. None if light and variable."""
    speed_kt: int
    temperature_c: int | None


@dataclass(frozen=True, slots=True)
class Winds(TextReport):
    """Winds and temperatures aloft."""

    levels: tuple[WindLevel, ...]


class Vertex(NamedTuple):
    """A corner of a shape, in degrees and feet."""

    latitude: float
    longitude: float
    altitude_ft: int


class Prism(NamedTuple):
    """An elliptical column between two centres. Those on the air are upright cylinders."""

    bottom: Vertex
    top: Vertex
    major_radius_nm: float
    minor_radius_nm: float
    rotation_deg: int = 0


Geometry = Literal["point", "polyline", "polygon", "prism"]
Datum = Literal["MSL", "AGL"]


@dataclass(frozen=True, slots=True)
class Shape:
    """One graphic, joined from its records if it took several."""

    geometry: Geometry
    datum: Datum
    vertices: tuple[Vertex, ...] = ()
    """As sent. A polygon's ring ends on its first vertex; a second ring may give the bottom."""
    prisms: tuple[Prism, ...] = ()
    start: Stamp | None = None
    end: Stamp | None = None
    end_year_offset: int = 0
    element: str | None = None
    """``tfr``, ``turbulence``, ``low_level_wind_shear``, ``surface_wind``, ``icing``,
    ``freezing_level``, ``ifr`` or ``mountain_obscuration``."""
    qualifiers: tuple[str, ...] = ()
    """What restricts visibility, such as ``mist``."""
    label: str = ""
    record_id: int = 1
    floor: Shape | None = None
    """The bottom, where it was sent as a record of its own so as to have another datum."""

    @property
    def rings(self) -> list[tuple[Vertex, ...]]:
        """A polygon's vertices, cut wherever they return to where a ring began."""
        rings, start = [], 0
        for at, vertex in enumerate(self.vertices):
            if at > start + 1 and vertex == self.vertices[start]:
                rings.append(self.vertices[start : at + 1])
                start = at + 1
        return [*rings, self.vertices[start:]] if start < len(self.vertices) else rings


@dataclass(frozen=True, slots=True)
class Airspace:
    """The schedule of a special use airspace."""

    schedule_id: str
    airspace_id: str
    status: str
    """``P`` pending, ``W`` waiting, ``H`` hot."""
    type: str
    """One letter, such as ``R`` restricted or ``M`` military operations area."""
    name: str
    start: datetime | None
    end: datetime | None
    floor_ft: int | None
    ceiling_ft: int | None
    separation: str
    shape_known: bool
    nfdc_id: str
    nfdc_name: str
    dafif_id: str
    dafif_name: str


@dataclass(frozen=True, slots=True)
class Notice:
    """Text with graphics (products 8 and 11 to 17).

    Text and shapes travel apart, so a decoded notice has one or the other. A `Store` pairs them.
    """

    product_id: int
    kind: str
    """``notam``, ``tfr``, ``outage``, ``airmet``, ``sigmet``, ``sua``, ``g_airmet``, ``cwa``, ``tra``
    or ``tmoa``."""
    time: Stamp
    location: str
    year: int
    """Two digits, but one for TFRs and FDC NOTAMs."""
    number: int
    text: str | None = None
    """None in a graphic. Empty in a cancellation, or to renew a text that was sent before."""
    shapes: tuple[Shape, ...] = ()
    cancelled: bool = False
    airspace: Airspace | None = None


@dataclass(frozen=True, slots=True)
class ImageBlocks:
    """Pieces of an image: one block of 4 by 32 bins, or several that are empty."""

    product_id: int
    time: Stamp
    numbers: tuple[int, ...]
    bins: bytes | None
    """128 values, row by row from the north-west corner. None if the blocks are empty."""
    scale: int = 1
    """The height of a bin in minutes of arc: 1, 5 or 9."""
    altitude_ft: int | None = None
    southern: bool = False

    @property
    def kind(self) -> str:
        """``nexrad_regional``, ``nexrad_conus``, ``icing``, ``cloud_tops``, ``turbulence``, ``lightning``."""
        return IMAGE_KINDS[self.product_id]

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The latitude and longitude of each block's north-west corner."""
        return [Cell(number, self.scale, self.southern).corner for number in self.numbers]


class ListedReport(NamedTuple):
    """A report that a station says it is sending."""

    year: int
    """The month, for products 16 and 17."""
    number: int
    has_text: bool
    has_graphics: bool


@dataclass(frozen=True, slots=True)
class ReportList:
    """The reports of one product that a station is sending now. Of NOTAMs, only TFRs are listed."""

    kind: ClassVar[str] = "report_list"
    product_id: int
    range_nm: int
    reports: tuple[ListedReport, ...]
    overflow: bool = False
    """There are more reports than fit in the list."""
    tfr: bool = False
    location: str = ""


class Client(NamedTuple):
    """An aircraft that is being given TIS-B or ADS-R."""

    address: int
    address_qualifier: int = 0
    in_service: bool = True
    services: int = 0
    """Flags: 4 same-link rebroadcast, 2 ADS-R, 1 TIS-B. Older stations send 0."""


@dataclass(frozen=True, slots=True)
class ServiceStatus:
    """Some of the aircraft that a station is serving."""

    kind: ClassVar[str] = "service_status"
    clients: tuple[Client, ...]


@dataclass(frozen=True, slots=True)
class Undecoded:
    """A frame that is unknown or damaged, passed on as it came."""

    kind: ClassVar[str] = "undecoded"
    reason: str
    frame_type: int
    data: bytes
    product_id: int | None = None


Product = TextReport | Notice | ImageBlocks | ReportList | ServiceStatus | Undecoded


class FrameError(ValueError):
    """Why a frame cannot be decoded. The text is one of a fixed few, so that it can be counted."""
