/** The columns of the lake's Parquet files. `day` and `station` come from the folder names. */
import type { Schema } from './database.js';

/** RINEX's F14.3, exactly. */
const MEASURED = 'DECIMAL(15,3)';
const ANGLE = 'DECIMAL(7,3)';

const doubles = (names: string): Schema => Object.fromEntries(names.split(' ').map((name) => [name, 'DOUBLE']));

/** One file for each station-day, replaced together. */
export const STATION_DAY_TABLES = {
  observations: {
    time: 'TIMESTAMP',
    satellite: 'VARCHAR',
    signal: 'VARCHAR',
    code: MEASURED,
    phase: MEASURED,
    doppler: MEASURED,
    snr: MEASURED,
    lli: 'UTINYINT',
    ssi: 'UTINYINT',
    inferred: 'BOOLEAN',
    source: 'VARCHAR',
    // Digits that the columns above cannot hold; null in nearly every file.
    time_rest_ns: 'INTEGER',
    ...doubles('code_rest phase_rest doppler_rest snr_rest'),
  },
  epochs: {
    time: 'TIMESTAMP',
    nominal_time: 'TIMESTAMP',
    power_failure: 'BOOLEAN',
    clock_offset_s: 'DOUBLE',
    complete: 'BOOLEAN',
    source: 'VARCHAR',
    time_rest_ns: 'INTEGER',
  },
  stations: {
    marker: 'VARCHAR',
    marker_number: 'VARCHAR',
    receiver: 'VARCHAR',
    receiver_serial: 'VARCHAR',
    firmware: 'VARCHAR',
    antenna: 'VARCHAR',
    ...doubles('x_m y_m z_m latitude longitude height_m'),
    position_source: 'VARCHAR',
    interval_s: 'DOUBLE',
    epochs: 'INTEGER',
    first_time: 'TIMESTAMP',
    last_time: 'TIMESTAMP',
    simulated: 'BOOLEAN',
  },
  sources: {
    hash: 'VARCHAR',
    station: 'VARCHAR',
    name: 'VARCHAR',
    file_sha256: 'VARCHAR',
    kind: 'VARCHAR',
    version: 'VARCHAR',
    warnings: 'VARCHAR[]',
  },
  tracking: {
    time: 'TIMESTAMP',
    nominal_time: 'TIMESTAMP',
    satellite: 'VARCHAR',
    azimuth: ANGLE,
    elevation: ANGLE,
    solar_zenith: ANGLE,
    tracked: 'BOOLEAN',
    expected: 'BOOLEAN',
    phase_bits: 'UINTEGER',
    flag_bits: 'UINTEGER',
    jump_bits: 'UINTEGER',
    /** TECU/min since the epoch before. */
    tec_rate: 'DECIMAL(9,3)',
  },
  signals: {
    satellite: 'VARCHAR',
    signal: 'VARCHAR',
    band: 'VARCHAR',
    frequency_hz: 'DOUBLE',
    mask: 'UINTEGER',
    is_primary: 'BOOLEAN',
    inferred: 'BOOLEAN',
    phases: 'INTEGER',
    snr_unit: 'VARCHAR',
    is_stray: 'BOOLEAN',
    health: 'VARCHAR',
  },
} as const satisfies Record<string, Schema>;

const SERIES = {
  name: 'VARCHAR',
  time_utc: 'TIMESTAMP',
  ...doubles('step_s value'),
  status: 'VARCHAR',
  publisher: 'VARCHAR',
  issued_utc: 'TIMESTAMP',
  simulated: 'BOOLEAN',
  source: 'VARCHAR',
} as const;

/** One file for each source and day, named by its content and never changed. */
export const PRODUCT_TABLES = {
  broadcast_orbits: {
    satellite: 'VARCHAR',
    message: 'VARCHAR',
    toe: 'TIMESTAMP',
    toc: 'TIMESTAMP',
    ...doubles('clock_bias_s clock_drift clock_drift_rate health'),
    ...doubles('sqrt_a a_dot eccentricity i0 i_dot omega0 omega_dot omega m0 delta_n delta_n_dot'),
    ...doubles('cuc cus crc crs cic cis x y z vx vy vz ax ay az channel'),
    source: 'VARCHAR',
  },
  precise_orbits: { time: 'TIMESTAMP', satellite: 'VARCHAR', ...doubles('x_m y_m z_m clock_s'), source: 'VARCHAR' },
  tec_maps: {
    time_utc: 'TIMESTAMP',
    ...doubles('height_km latitude longitude'),
    vtec: 'DECIMAL(9,4)',
    vtec_rms: 'DECIMAL(9,4)',
    agency: 'VARCHAR',
    source: 'VARCHAR',
  },
  bias_products: {
    agency: 'VARCHAR',
    kind: 'VARCHAR',
    system: 'VARCHAR',
    satellite: 'VARCHAR',
    station: 'VARCHAR',
    observable1: 'VARCHAR',
    observable2: 'VARCHAR',
    start_time: 'TIMESTAMP',
    end_time: 'TIMESTAMP',
    value: 'DOUBLE',
    sigma: 'DOUBLE',
    unit: 'VARCHAR',
    source: 'VARCHAR',
  },
  satellite_metadata: {
    svn: 'VARCHAR',
    satellite: 'VARCHAR',
    block: 'VARCHAR',
    glonass_channel: 'INTEGER',
    from_day: 'DATE',
    to_day: 'DATE',
    source: 'VARCHAR',
  },
  geomagnetic_coefficients: {
    model: 'VARCHAR',
    year: 'DOUBLE',
    n: 'INTEGER',
    m: 'INTEGER',
    ...doubles('g_nt h_nt'),
    source: 'VARCHAR',
  },
  nequick_coefficients: { name: 'VARCHAR', month: 'INTEGER', position: 'INTEGER', value: 'DOUBLE', source: 'VARCHAR' },
  indices: SERIES,
  xray_flux: SERIES,
  radio_flux: SERIES,
  event_reports: {
    kind: 'VARCHAR',
    start_utc: 'TIMESTAMP',
    peak_utc: 'TIMESTAMP',
    end_utc: 'TIMESTAMP',
    class: 'VARCHAR',
    peak_value: 'DOUBLE',
    scale: 'VARCHAR',
    name: 'VARCHAR',
    list: 'VARCHAR',
    issued_utc: 'TIMESTAMP',
    simulated: 'BOOLEAN',
    source: 'VARCHAR',
  },
  leap_seconds: { time_utc: 'TIMESTAMP', tai_minus_utc_s: 'INTEGER', expires_utc: 'TIMESTAMP', source: 'VARCHAR' },
} as const satisfies Record<string, Schema>;

export type StationDayTable = keyof typeof STATION_DAY_TABLES;
export const STATION_DAY_TABLE_NAMES = Object.keys(STATION_DAY_TABLES) as StationDayTable[];
/** The rest can be rebuilt from these. */
export const RECORDED_TABLES = ['observations', 'epochs'] as const;
export type ProductTable = keyof typeof PRODUCT_TABLES;
