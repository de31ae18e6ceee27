// What a user's program asks of a release. Paths are relative to the folder that holds `lake/` and the input files.
const day = '2021-06-20';
const control = '2021-06-19';
const ray = { station: 'SM01', time: `${day}T11:30`, azimuth: 180, elevation: 40 };
const rolled = { rollups: 'always', keepsAnswer: true };

/** Each is a function of the library and its argument. `correctHf` has none, as it needs the real CCIR files. */
export const LIBRARY_CALLS = {
  status: ['status'],
  calendar: ['calendar'],
  constellation: ['constellation', { day }],
  tracks: ['tracks', { day, station: 'SM01', bin: '1h' }],
  events: ['events', { day }],
  indices: ['indices', { day, index: 'kp,dst' }],
  slips: ['slips', { day, control, by: 'station,system,band' }],
  'slips from rollups': ['slips', { by: 'time,band', bin: '1h', ...rolled }],
  outages: ['outages', { day, by: 'station,system' }],
  snr: ['snr', { day, by: 'signal,block' }],
  'snr from rollups': ['snr', { by: 'day,signal', ...rolled }],
  drops: ['drops', { day, control, by: 'time,signal', bin: '30m', ...rolled }],
  'drops as episodes': ['drops', { day, station: 'SM01', episodes: true }],
  blocks: ['blocks', { day }],
  roti: ['roti', { day, by: 'station' }],
  tec: ['tec', { day }],
  'slant tec': ['tec', { day, station: 'SM01', slant: true, step: '1h' }],
  biases: ['biases', { day }],
  detect: ['detect', { day }],
  impact: ['impact', { event: `${day}T11:10`, control: 'auto', keepsAnswer: true }],
  'forecast from a saved model': ['forecast', { model: 'lake/models/saved.json', test: 'series.csv' }],
  'correct delay': ['correctDelay', { ...ray, frequency: 'L1,L5' }],
  'correct faraday': ['correctFaraday', { ...ray, frequency: '150MHz' }],
  'correct spectrum': ['correctSpectrum', { sweep: '100MHz:200MHz', rotationMeasure: 1 }],
  sql: ['sql', 'SELECT station, count(*) AS rows, max(snr) AS snr FROM observations GROUP BY ALL ORDER BY ALL'],
};

export const COMMANDS = [
  `slipscope slips --day 2021-171 --system gps --band l1,l2 --min-elevation 15 --by satellite`,
  `slipscope snr --from ${day}T11:00 --to ${day}T12:00 --time-scale utc --signal S2W --by time --bin 20m`,
  `slipscope inspect more`,
];

export const ROUTES = [
  `/api/slips?day=${day}&by=station,generation&max-solar-zenith=80`,
  `/api/correct/delay?tec=10&frequency=1575.42MHz`,
];
