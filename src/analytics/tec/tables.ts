/** The stored TEC tables, and the columns that the analyses show of them. */
import { column, minor } from '../engine/results/table.js';

export const DERIVATIVE_COLUMNS = {
  dlat_tecu_per_deg: minor(column.number('Gradient in latitude, north positive', 'TECU/deg')),
  dlon_tecu_per_deg: minor(column.number('Gradient in longitude, east positive', 'TECU/deg')),
  dt_tecu_per_h: minor(column.number('Rate of change of the smooth solution', 'TECU/h')),
  d2lat_tecu_per_deg2: minor(column.number('Second derivative in latitude', 'TECU/deg²')),
  d2lon_tecu_per_deg2: minor(column.number('Second derivative in longitude', 'TECU/deg²')),
  d2t_tecu_per_h2: minor(column.number('Second derivative in time', 'TECU/h²')),
};

export const BIAS_COLUMNS = {
  bias_tecu: column.number('Receiver and satellite together; add it to code TEC to get slant TEC', 'TECU'),
  sigma_tecu: column.number('Its standard uncertainty, mostly common to all satellites', 'TECU'),
  receiver_tecu: minor(column.number("The receiver's part", 'TECU')),
  satellite_tecu: minor(column.number("The satellite's part", 'TECU')),
  bias_ns: column.number("The first code's delay less the second's, as a DSB of Bias-SINEX", 'ns'),
  sigma_ns: minor(column.number('Its standard uncertainty', 'ns')),
  receiver_ns: column.number("The mean over the system's satellites that have this signal pair", 'ns'),
  satellite_ns: column.number("The rest; for GLONASS it includes the receiver's bias on that channel", 'ns'),
};

const all = (columns: object, type: string): Record<string, string> =>
  Object.fromEntries(Object.keys(columns).map((name) => [name, type]));

const TECU = 'DECIMAL(12,3)';

export const TEC_TABLES = {
  tec: {
    time: 'TIMESTAMP',
    vtec: TECU,
    vtec_sigma: TECU,
    ...all(DERIVATIVE_COLUMNS, 'DECIMAL(15,5)'),
    satellites: 'INTEGER',
  },
  tec_biases: {
    satellite: 'VARCHAR',
    signals: 'VARCHAR',
    ...all(BIAS_COLUMNS, 'DOUBLE'),
    arcs: 'INTEGER',
    datum_satellites: 'INTEGER',
  },
  tec_fits: {
    ...{ problem: 'VARCHAR', arcs: 'INTEGER', scatter: 'DOUBLE' },
    ...{ plasmasphere_scale: 'DOUBLE', plasmasphere_vtec: 'DOUBLE', drift_tecu_per_h: 'DOUBLE' },
  },
  tec_slant: {
    ...{ time: 'TIMESTAMP', satellite: 'VARCHAR', signals: 'VARCHAR', arc: 'INTEGER', stec: TECU, stec_sigma: TECU },
    ...{ azimuth: 'DECIMAL(7,3)', elevation: 'DECIMAL(7,3)' },
    ...{ pierce_latitude: 'DECIMAL(7,3)', pierce_longitude: 'DECIMAL(7,3)' },
  },
};
