/** The event's window and all other time, cut into tiles of one length, so that they can be ranked against each other. */
import type { Window } from '../engine/selection/scope.js';
import type { Disturbance } from './window.js';

/** A longer window is scanned hour by hour: a storm acts for a few of its hours, and has no quiet twin of its length. */
const MAX_WHOLE_S = 90 * 60;
const SCANNED_S = 3600;
/** From this length on, the tiles are the nearest whole hours. */
const CLOCK_HOURS_FROM_S = 6 * 3600;
const BIN_S = 300;
/** An event's effects outlast its listed end, so the time beside it is not quiet. */
export const MARGIN_S = 3600;
/** Fewer say nothing of the scatter. */
export const MIN_QUIET_TILES = 3;
/** Tiles that follow closer than this add work and no independent evidence. */
const MIN_SPACING_S = 900;

/** Tile 0 starts with the window, which is the first `count` tiles. */
export class Tiles {
  readonly count: number;
  readonly lengthS: number;
  /** In each tile. */
  readonly bins: number;
  /** A flare during a storm is set against the storm's other hours, which is what it adds to. */
  readonly isWithinStorm: boolean;
  private readonly originS: number;

  constructor(
    readonly window: Window,
    private readonly disturbances: Disturbance[] = [],
    isOfFlare = false,
  ) {
    const isLong = window.toS - window.fromS >= CLOCK_HOURS_FROM_S;
    const [fromS, toS] = [window.fromS, window.toS].map((gpsS) =>
      isLong ? Math.round(gpsS / SCANNED_S) * SCANNED_S : gpsS,
    );
    this.originS = fromS;
    this.isWithinStorm = isOfFlare && this.meets(window, true);
    this.count = toS - fromS > MAX_WHOLE_S ? Math.round((toS - fromS) / SCANNED_S) : 1;
    this.lengthS = (toS - fromS) / this.count;
    this.bins = Math.max(1, Math.round(this.lengthS / BIN_S));
  }

  get isScan(): boolean {
    return this.count > 1;
  }

  get inWindow(): number[] {
    return Array.from({ length: this.count }, (_, tile) => tile);
  }

  /** SQL on `time` for the columns `tile` and `bin`. */
  get columnsSql(): string {
    const place = `(epoch(time) - ${this.originS}) / ${this.lengthS}::DOUBLE`;
    return `floor(${place})::INTEGER AS tile, floor(${place} * ${this.bins})::INTEGER AS bin`;
  }

  /** SQL on `tile`. */
  get usedSql(): string {
    return `tile % ${Math.ceil(MIN_SPACING_S / this.lengthS)} = 0`;
  }

  tileAt(gpsS: number): number {
    return Math.floor((gpsS - this.originS) / this.lengthS);
  }

  spanOf(first: number, last = first): Window {
    return { fromS: this.originS + first * this.lengthS, toS: this.originS + (last + 1) * this.lengthS };
  }

  /** Whether `tile` is the margin or more away from those from `first` to `last`. */
  isApart(tile: number, first = 0, last = this.count - 1): boolean {
    return (Math.max(first - tile, tile - last) - 1) * this.lengthS >= MARGIN_S - 1;
  }

  /** Whether it can show what the window would have been without its event. */
  isQuiet(tile: number): boolean {
    const span = this.spanOf(tile);
    return this.isApart(tile) && !this.meets(span, false) && this.meets(span, true) === this.isWithinStorm;
  }

  private meets({ fromS, toS }: Window, isStorm: boolean): boolean {
    return this.disturbances.some((each) => each.isStorm === isStorm && each.fromS < toS && fromS < each.toS);
  }
}
