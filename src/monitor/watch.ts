/** One station of a monitor: its events go to the lake's journal, to the estimator and to its board. */
import type { EcefM } from '../gnss/geodesy.js';
import type { Site } from '../gnss/observations/site.js';
import { dayOf } from '../gnss/time.js';
import { loadSky } from '../lake/derive/sky.js';
import type { Lake } from '../lake/lake.js';
import { gpsSOf } from '../ingest/formats/observations/epoch-order.js';
import { hasMoved } from '../ingest/formats/stream/collector.js';
import { amendSite, blankSite, type StreamEpoch } from '../ingest/formats/stream/events.js';
import { describeAlert } from './alerts.js';
import { HEARTBEAT_MS, writeBoard } from './board.js';
import { isOtherEquipment, loadCalibration, saveCalibration } from './calibrations.js';
import { History } from './history.js';
import type { Journal } from './journal/journal.js';
import type { LakeWriter } from './journal/lake-writer.js';
import { LiveSky } from './live-sky.js';
import { LiveStation, type Minute } from './live-station.js';

/** The lake may have gained orbits, so it is looked at again after this much data. */
const RELOAD_S = 600;
/** A step back of more than this is a new beginning, as after a wrong date, and not an epoch out of order. */
const RESTART_S = 600;

export class Watch {
  readonly sky: LiveSky;
  /** The format of the data, for `sources`. */
  version = '';
  private readonly links: Record<string, string> = {};
  private readonly history = new History();
  private readonly journal: Journal;
  private live: LiveStation;
  private site: Site;
  private hasSoughtBiases = false;
  private loadedSlot = NaN;
  private receivedMs: number | null = null;
  private postedMs = 0;

  constructor(
    readonly station: string,
    private readonly lake: Lake,
    private readonly writer: LakeWriter,
    private readonly givenPositionM?: EcefM,
  ) {
    this.sky = new LiveSky(givenPositionM !== undefined);
    this.site = { ...blankSite(), marker: station, positionM: givenPositionM };
    this.live = new LiveStation(station, this.sky);
    this.journal = writer.open(station, () => ({ name: `live ${station}`, version: this.version, site: this.site }));
    if (givenPositionM) this.sky.setPosition(givenPositionM);
  }

  setLink(label: string, state: string): void {
    this.links[label] = state;
    this.postedMs = 0;
  }

  describe(given: Partial<Site>): void {
    const { site } = this;
    const positionM = this.givenPositionM ?? given.positionM ?? site.positionM;
    const marker = given.marker?.startsWith(this.station) ? given.marker : this.station;
    const next = amendSite(site, { ...given, marker, positionM });
    if (JSON.stringify(next) === JSON.stringify(site)) return;
    if (hasMoved(site, next) || isOtherEquipment([site.receiver, site.receiverSerial, site.antenna], next))
      this.restart();
    this.site = next;
    this.journal.add({ site: next });
    if (positionM) this.sky.setPosition(positionM);
  }

  add(epoch: StreamEpoch): Minute[] {
    const { sky, lake, station, site } = this;
    const gpsS = gpsSOf(epoch);
    this.journal.add({ epoch });
    [this.receivedMs, this.postedMs] = [Date.now(), 0];
    if (gpsS < this.live.lastGpsS - RESTART_S) this.restart();
    if (Math.floor(gpsS / RELOAD_S) !== this.loadedSlot) {
      this.loadedSlot = Math.floor(gpsS / RELOAD_S);
      ({ orbits: sky.stored, satellites: sky.vehicles } = loadSky(lake, dayOf(gpsS)));
    }
    if (!this.hasSoughtBiases && sky.positionM) {
      this.hasSoughtBiases = true;
      this.live.tec.carry(loadCalibration(lake, station, gpsS, site, sky.positionM));
    }
    const minutes = this.live.add(epoch, site);
    for (const minute of minutes) this.history.add(minute);
    if (minutes.some(({ recalibrated }) => recalibrated)) this.saveBiases();
    return minutes;
  }

  /** Solves the biases on all that has come, and stores them. */
  settle(): void {
    if (this.sky.place) this.live.tec.calibrate(this.sky.place);
    this.saveBiases();
  }

  /** Writes the board if it has changed or is due. A source of ephemerides alone gets one only when `always`. */
  post(running: boolean, always: boolean): void {
    const { station, links, live, history, receivedMs, site } = this;
    if ((receivedMs === null && !always) || (running && Date.now() - this.postedMs < HEARTBEAT_MS)) return;
    this.postedMs = Date.now();
    const board = {
      ...{ station, links, running, receivedMs, receiver: site.receiver, snrUnit: live.health.snrUnit },
      lastGpsS: Number.isFinite(live.lastGpsS) ? live.lastGpsS : null,
      problem: history.last?.problem,
      ...history.tables(site.simulated),
      alerts: live.alerts.all.map((alert) => ({ ...alert, text: describeAlert(alert) })),
    };
    this.writer.faults.attempt(`the Live page of ${station}`, 'it shows an older state', () =>
      writeBoard(this.lake, board),
    );
  }

  private restart(): void {
    this.settle();
    this.live = new LiveStation(this.station, this.sky);
    this.hasSoughtBiases = false;
  }

  private saveBiases(): void {
    const [{ calibration, spanS }, { positionM }] = [this.live.tec, this.sky];
    if (!calibration || !positionM || !(spanS > 0)) return;
    this.writer.faults.attempt(`the biases of ${this.station}`, 'they are tried again when next solved', () =>
      saveCalibration(this.lake, this.station, calibration, this.site, positionM),
    );
  }
}
