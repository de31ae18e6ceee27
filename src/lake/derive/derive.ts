/** Builds a station-day's derived tables, and the state that describes it. */
import { groupBy } from '../../base/collections.js';
import { toGeodetic, type EcefM } from '../../gnss/geodesy.js';
import { samplingIntervalS } from '../../gnss/observations/sampling.js';
import { countRows } from '../../gnss/observations/track.js';
import { formatTime } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import { methodHash } from '../methods.js';
import { writeColumns, writeRows } from '../parquet.js';
import { siteOf, type StationDayState } from '../state.js';
import { nominalGpsS, type StationDay } from '../station-day.js';
import { STATION_DAY_TABLES } from '../tables.js';
import { carrierWarnings } from './carrier-warnings.js';
import { healthOf } from './health.js';
import { locate } from './locate.js';
import { bySatellite, type SatelliteDay } from './satellite-day.js';
import type { Sky } from './sky.js';
import { snrUnitsOf } from './snr-units.js';
import { Tracking } from './tracking.js';

export const DERIVED_TABLES = ['tracking', 'signals', 'stations', 'sources'] as const;

export function isCurrent({ derivedFrom }: StationDayState, skyInputs: string): boolean {
  return derivedFrom.method === methodHash('refresh') && derivedFrom.inputs === skyInputs;
}

function* dataWarnings({ sources, tracks }: StationDay, satellites: SatelliteDay[]): Generator<string> {
  const repeated = sources.reduce((sum, { rows, repeatedRows }) => sum + rows + repeatedRows, 0) - countRows(tracks);
  if (repeated > 0) yield `${repeated} signal rows were given more than once; one of each is kept`;
  const receivers = new Set(sources.map(({ site }) => site.receiver));
  if (receivers.size > 1) yield `several receivers (${[...receivers].join(', ')}); the day is listed under the first`;
  const unknown = satellites.filter(({ signals }) => signals.some((s) => s.band && Number.isNaN(s.frequencyHz)));
  if (unknown.length > 0) {
    const names = unknown.map(({ satellite }) => satellite).join(', ');
    yield `no header, navigation file or metadata gives the GLONASS channel of ${names}`;
  }
}

function reversedPhases(satellites: SatelliteDay[]): StationDayState['reversedPhases'] {
  const reversed = satellites.flatMap(({ signals }) => signals).filter(({ reversedIn }) => reversedIn.length > 0);
  if (reversed.length === 0) return undefined;
  return Object.fromEntries(reversed.map(({ track, reversedIn }) => [track.satellite + track.signal, reversedIn]));
}

function signalsBySystem({ tracks }: StationDay): Record<string, string[]> {
  const systems = [...groupBy(tracks, ({ satellite }) => satellite[0])];
  return Object.fromEntries(systems.map(([system, all]) => [system, [...new Set(all.map((t) => t.signal))].sort()]));
}

function stationRow(state: StationDayState): object {
  const site = siteOf(state);
  const place = state.position && toGeodetic(state.position.ecefM);
  const [x_m, y_m, z_m] = state.position?.ecefM ?? [];
  return {
    marker: site.marker || null,
    marker_number: site.markerNumber || null,
    receiver: site.receiver || null,
    receiver_serial: site.receiverSerial || null,
    firmware: site.firmware || null,
    antenna: site.antenna || null,
    ...{ x_m, y_m, z_m, latitude: place?.latitudeDeg, longitude: place?.longitudeDeg, height_m: place?.heightM },
    position_source: state.position?.source,
    interval_s: state.intervalS,
    epochs: state.epochs,
    first_time: formatTime(state.firstGpsS),
    last_time: formatTime(state.lastGpsS),
    simulated: site.simulated,
  };
}

export async function writeDerived(
  fileOf: (table: (typeof DERIVED_TABLES)[number]) => string,
  station: string,
  data: StationDay,
  sky: Sky,
  givenPositionM: EcefM | undefined,
): Promise<StationDayState> {
  const { day, sources, epochs } = data;
  const satellites = bySatellite(data, sky);
  const { position, moves, warnings } = locate(data, satellites, sky, givenPositionM);
  const hashes = sources.map(({ hash }) => hash);
  const metadata = { method_version: methodHash('refresh'), sources: hashes.join(), orbits: sky.inputs };

  const tracking = new Tracking(data, sky, position?.ecefM);
  await writeColumns(fileOf('tracking'), {
    schema: STATION_DAY_TABLES.tracking,
    labels: { satellite: satellites.map(({ satellite }) => satellite) },
    batches: tracking.batches(satellites),
    metadata,
  });
  const snrUnits = snrUnitsOf(siteOf(data), data.tracks);
  const epochsGpsS = epochs.map(nominalGpsS);
  const signalRows = satellites.flatMap((each) => {
    const health = healthOf(each, sky.path(each.satellite), epochsGpsS);
    return each.signals.map(({ track: { satellite, signal, inferred }, frequencyHz, isPrimary, isStray, ...rest }) => ({
      ...{ satellite, signal, inferred, frequency_hz: frequencyHz, is_primary: isPrimary, is_stray: isStray, health },
      ...rest,
      snr_unit: snrUnits.of({ satellite, signal, inferred }),
    }));
  });
  await writeRows(fileOf('signals'), STATION_DAY_TABLES.signals, signalRows, metadata);

  const state: StationDayState = {
    station,
    day,
    revision: shortHash([JSON.stringify([metadata, givenPositionM])]),
    sources,
    givenPositionM,
    position,
    moves,
    derivedFrom: { method: methodHash('refresh'), inputs: sky.inputs },
    epochs: epochs.length,
    firstGpsS: nominalGpsS(epochs[0]),
    lastGpsS: nominalGpsS(epochs[epochs.length - 1]),
    intervalS: samplingIntervalS(epochs) || null,
    rows: countRows(data.tracks),
    signals: signalsBySystem(data),
    satellites: satellites.map(({ satellite }) => satellite),
    snr: snrUnits.station,
    reversedPhases: reversedPhases(satellites),
    records: tracking.records,
    recordsWithoutOrbit: tracking.recordsWithoutOrbit,
    warnings: [...warnings, ...dataWarnings(data, satellites), ...carrierWarnings(satellites)],
  };
  await writeRows(fileOf('stations'), STATION_DAY_TABLES.stations, [stationRow(state)]);
  const sourceRows = sources.map((source) => ({ ...source, station, file_sha256: source.fileSha256 }));
  await writeRows(fileOf('sources'), STATION_DAY_TABLES.sources, sourceRows);
  return state;
}
