import { toInteger } from '../../../../request/scalars.ts';
import { gridType } from './grid.ts';
import { checkZoom, tileColumn, tileRow } from './tiles.ts';

/** Up to here a key holds the column and the row. Beyond it the row is the residual. */
const GREATEST_PACKED_ZOOM = 15;

export const geotileGrid = gridType({
  usualPrecision: 7,

  parsePrecision: (value) => checkZoom(toInteger(value)),
  keyLimit: (zoom) => (zoom <= GREATEST_PACKED_ZOOM ? 4 ** zoom : Infinity),

  addCell(lat, lon, zoom, cells) {
    if (zoom <= GREATEST_PACKED_ZOOM) cells.add((tileColumn(lon, zoom) << zoom) + tileRow(lat, zoom));
    else cells.add(tileColumn(lon, zoom), tileRow(lat, zoom));
  },

  spell: (key, residual, zoom) =>
    zoom <= GREATEST_PACKED_ZOOM ? `${zoom}/${key >> zoom}/${key % 2 ** zoom}` : `${zoom}/${key}/${residual}`,
});
