// `node make-inputs.js PACKAGE`: input files and a first lake in the current folder, all written by that build.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const built = (path) => join(process.argv[2], 'dist', path);
const { forecast, ingest, simulator } = await import(pathToFileURL(built('index.js')));
// The library does not export the simulator's indices, and their module has moved.
const drivers = ['ingest/formats/space-weather/simulated.js', 'simulator/writers/space-weather.js'].map(built);
const { simulatedDrivers } = await import(pathToFileURL(drivers.find(existsSync)));

const demo = simulator.demoScenario({ stations: 5 });
const [quietDay, flareDay, stormDay] = demo.days;
// RINEX 3, 4 and 2, all in daylight during the flare.
const stations = demo.stations.filter(({ code }) => ['SM01', 'SM04', 'SM05'].includes(code));
const scenario = { ...demo, stations, systems: ['G', 'R'], days: [quietDay, flareDay], hours: [9, 13] };
await simulator.writeScenario(scenario, 'first');
for (const [name, text] of Object.entries(simulatedDrivers(demo))) writeFileSync(join('first', name), text);
writeFileSync(join('first', 'broken.rnx.gz'), Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 7]));

// A piece that merges into a stored station-day, and a new day.
await simulator.writeScenario(
  { ...scenario, stations: [stations[0]], days: [flareDay, stormDay], hours: [13, 14] },
  'more',
);

const hours = Array.from({ length: 45 * 24 }, (_, hour) => {
  const vtec = 20 + 10 * Math.sin((hour * Math.PI) / 12) + 3 * Math.sin(hour / 7) + Math.sin(hour ** 2);
  return `${new Date(Date.UTC(2021, 0, 1, hour)).toISOString()},${vtec.toFixed(2)}`;
});
writeFileSync('series.csv', ['time,vtec', ...hours].join('\n'));

await ingest(['first'], { lake: 'lake' });
mkdirSync('lake/models');
await forecast({ train: 'series.csv', save: 'lake/models/saved.json' });
