// A weather image on the map.
//
// Its bins are equal steps of latitude, which Mercator spreads unevenly, so stretching a picture between its
// corners would move a storm by tens of miles. Instead every pixel looks up its own bin. The layer covers
// the whole world, and is hatched wherever there is no data.

import { isForecast } from "./images.js";
import { themed } from "./theme.js";

const NO_DATA = 255;
const HATCH_PX = 8;
const OPACITY = 0.72;

/** The forecasts' scales run from near white to near black, and either end would vanish into one of the maps. */
const softened = ([red, green, blue, alpha]) => [
  ...[red, green, blue].map((part) => Math.round(55 + 0.63 * part)),
  alpha,
];

/** An answer of api/images/…, ready to look up. */
export class Grid {
  constructor(image) {
    Object.assign(this, image);
    this.values = Uint8Array.from(atob(image.values), (character) => character.charCodeAt(0));
    this.entries = [];
    const palette = new Uint8Array(256 * 4);
    for (const entry of image.legend.entries) {
      const rgba = isForecast(image) ? softened(entry.rgba) : entry.rgba;
      this.entries[entry.value] = { label: entry.label, rgba };
      palette.set([...rgba.slice(0, 3), rgba[3] * OPACITY], 4 * entry.value);
    }
    this.pixels = new Uint32Array(palette.buffer);
  }

  row(latitude) {
    return Math.floor(((this.north_deg - latitude) / (this.north_deg - this.south_deg)) * this.rows);
  }

  column(longitude) {
    const east = (((longitude - this.west_deg) % 360) + 360) % 360;
    return Math.floor((east / (this.east_deg - this.west_deg)) * this.columns);
  }

  value(row, column) {
    return row >= 0 && row < this.rows && column < this.columns
      ? this.values[row * this.columns + column]
      : NO_DATA;
  }

  /** The legend's words for a place. */
  describe({ lat, lng }) {
    return this.entries[this.value(this.row(lat), this.column(lng))]?.label ?? "no data";
  }
}

function pixelOf(hexWithAlpha) {
  const bytes = hexWithAlpha.match(/[0-9a-f]{2}/gi).map((pair) => parseInt(pair, 16));
  return new Uint32Array(Uint8Array.from(bytes).buffer)[0];
}

export class ImageLayer extends L.GridLayer {
  grid = null;

  constructor() {
    super({ zIndex: 3, className: "weather-image" });
  }

  /** Draw this Grid or, given null, hatch everything. */
  show(grid) {
    this.grid = grid;
    this.redraw();
  }

  createTile(tile) {
    const { grid } = this;
    const size = this.getTileSize().x;
    const places = Array.from({ length: size }, (_, at) =>
      L.CRS.EPSG3857.pointToLatLng(L.point(tile.x * size + at + 0.5, tile.y * size + at + 0.5), tile.z),
    );
    const rows = places.map(({ lat }) => grid?.row(lat));
    const columns = places.map(({ lng }) => grid?.column(lng));

    const [hatch, veil] = [pixelOf(themed("hatch")), pixelOf(themed("veil"))];
    const image = new ImageData(size, size);
    const pixels = new Uint32Array(image.data.buffer);
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const value = grid ? grid.value(rows[y], columns[x]) : NO_DATA;
        if (grid?.entries[value]) pixels[y * size + x] = grid.pixels[value];
        else pixels[y * size + x] = (x + y) % HATCH_PX ? veil : hatch;
      }
    }

    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = size;
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }
}
