import { illegalArgument } from '../../../../common/errors.ts';
import type { Cell } from '../../../../index/mapping/fields/doc-values.ts';
import type { Box } from '../../../../index/mapping/fields/geo/coordinates.ts';
import { parseBox } from '../../../geo/geo-bounding-box.ts';
import { isInside, wholeBox } from '../../buckets/grids/grid.ts';
import { checkZoom, tileColumn, tileRow } from '../../buckets/grids/tiles.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { PointSource } from '../../values/point-source.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import { MappedReader } from './mapped-reader.ts';
import type { SourceType } from './source-type.ts';

const OUT_OF_BOUNDS = -1;

interface Options {
  readonly zoom: number;
  readonly bounds: Box | undefined;
}

/** A key is a tile's column, with its row as the residual. */
export const tileSource: SourceType<Options> = {
  parse(members) {
    const [zoom, bounds] = [members.integer('precision') ?? 7, members.object('bounds')];
    members.within('precision', () => checkZoom(zoom));
    return { zoom, bounds: bounds && members.within('bounds', () => wholeBox(parseBox(bounds))) };
  },

  create(options, values, after, scope) {
    const source = new PointSource(values, scope);
    const last = after === undefined ? undefined : parseTile(String(after), options.zoom);
    return {
      json: (column, row) => `"${options.zoom}/${column}/${row}"`,

      *open(segment) {
        const reader = new TileReader(yield* source.reader(segment), options, segment);
        return { reader, leftOut: OUT_OF_BOUNDS, isExact: true, after: last };
      },
    };
  },
};

/** Tiles are ordered by their zoom first. */
function parseTile(text: string, ownZoom: number): Cell {
  const [zoom, column, row] = /^\d+\/\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (zoom === undefined)
    throw illegalArgument(`Invalid geotile_grid hash string of ${text}. Must be three integers in a form "zoom/x/y".`);
  return zoom === ownZoom ? [column, row] : [(zoom - ownZoom) * Infinity, 0];
}

class TileReader extends MappedReader {
  constructor(
    points: ValueReader,
    private readonly options: Options,
    scope: SegmentScope,
  ) {
    super(points, scope);
  }

  protected map(lat: number, lon: number): void {
    const { zoom, bounds } = this.options;
    if (!bounds || isInside(bounds, lat, lon)) this.add(tileColumn(lon, zoom), tileRow(lat, zoom));
    else this.add(OUT_OF_BOUNDS);
  }
}
