"""Images as PNG files that a GIS puts in the right place."""

from __future__ import annotations

import os
from pathlib import Path
from xml.etree import ElementTree

from ... import fisb
from ._json import image_json
from ._legends import colours, labels, legend
from ._text import image_heading

_SPARE_CODE = 254
_ROW_PIXELS, _MARGIN_PIXELS, _SWATCH_PIXELS, _CHARACTER_PIXELS = 16, 8, 24, 6


def write_png(image: fisb.Image, path: str | os.PathLike[str], icing: fisb.IcingField = "severity") -> None:
    """Write a paletted PNG whose pixel values are the product's codes.

    Beside ``x.png`` go ``x.pgw``, a world file, and ``x.png.aux.xml``, from which GDAL and QGIS take the
    coordinate system (WGS 84), the times and the meaning of each code.
    """
    from PIL import Image

    path, raster = Path(path), image.raster(icing)
    palette = colours(image.kind, icing)
    palette[_SPARE_CODE] = 0  # GDAL would take a lone transparent colour, which is fair weather, for no data
    picture = Image.fromarray(raster.values)
    picture.putpalette(palette[:, :3].tobytes())
    picture.save(path, "PNG", transparency=palette[:, 3].tobytes())

    rows, columns = raster.values.shape
    across, down = (raster.east - raster.west) / columns, (raster.south - raster.north) / rows
    world = across, 0.0, 0.0, down, raster.west + across / 2, raster.north + down / 2  # a pixel's centre
    path.with_suffix(".pgw").write_text("".join(f"{term:.15f}\n" for term in world))
    _auxiliary(image, icing).write(f"{path}.aux.xml")


def _auxiliary(image: fisb.Image, icing: fisb.IcingField) -> ElementTree.ElementTree[ElementTree.Element]:
    dataset = ElementTree.Element("PAMDataset")
    ElementTree.SubElement(dataset, "SRS", dataAxisToSRSAxisMapping="2,1").text = "EPSG:4326"
    metadata = ElementTree.SubElement(dataset, "Metadata")
    for key, value in image_json(image).items():
        if value is not None:
            ElementTree.SubElement(metadata, "MDI", key=key).text = str(value)
    band = ElementTree.SubElement(dataset, "PAMRasterBand", band="1")
    ElementTree.SubElement(band, "Description").text = legend(image.kind, icing).title
    names = ElementTree.SubElement(band, "CategoryNames")
    for label in labels(image.kind, icing):
        ElementTree.SubElement(names, "Category").text = label
    return ElementTree.ElementTree(dataset)


def write_legend(
    image: fisb.Image, path: str | os.PathLike[str], icing: fisb.IcingField = "severity"
) -> None:
    """Write a picture of the image's title, time and colours."""
    from PIL import Image, ImageDraw

    title, entries = legend(image.kind, icing)
    headings = [title, image_heading(image)]
    width = 2 * _MARGIN_PIXELS + _CHARACTER_PIXELS * max(*map(len, headings), 24)
    picture = Image.new("RGB", (width, 2 * _MARGIN_PIXELS + _ROW_PIXELS * (len(entries) + 2)), "white")
    draw = ImageDraw.Draw(picture, "RGBA")
    left, top = _MARGIN_PIXELS, _MARGIN_PIXELS
    for heading in headings:
        draw.text((left, top), heading, "black")
        top += _ROW_PIXELS
    for label, colour in entries:
        draw.rectangle((left, top, left + _SWATCH_PIXELS, top + _ROW_PIXELS - 4), colour, "black")
        draw.text((left + _SWATCH_PIXELS + _MARGIN_PIXELS, top + 1), label, "black")
        top += _ROW_PIXELS
    picture.save(path, "PNG")
