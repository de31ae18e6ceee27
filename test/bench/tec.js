// Accuracy against global maps, ingredient by ingredient, and CPU time. Usage: node test/bench/tec.js [LAKE]
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cutArcs } from '../../dist/analytics/tec/arcs.js';
import { estimateTec } from '../../dist/analytics/tec/estimate.js';
import { readMaps } from '../../dist/analytics/tec/maps.js';
import { carpenterAnderson, ozhogin } from '../../dist/analytics/tec/plasmasphere.js';
import { readObserved } from '../../dist/analytics/tec/read-day.js';
import { RECIPES } from '../../dist/analytics/tec/recipes.js';
import { toGeodetic } from '../../dist/gnss/geodesy.js';
import { formatDay, gpsToUtcS } from '../../dist/gnss/time.js';
import { ingest } from '../../dist/index.js';
import { Lake } from '../../dist/ingest/lake/lake.js';
import { listDays, listStationDays, readState } from '../../dist/ingest/lake/state.js';

const corpus = process.env.SLIPSCOPE_CORPUS ?? '../shared';
const root = process.argv[2] ?? join(mkdtempSync(join(tmpdir(), 'slipscope-bench-')), 'lake');
if (!process.argv[2]) await ingest([join(corpus, 'data/days')], { lake: root });
const lake = Lake.open(root);
const baseline = readFileSync(join(corpus, 'expected/tec-baseline.csv'), 'utf8');

const cases = [];
for (const day of listDays(lake)) {
  const maps = await readMaps(lake, day);
  if (!maps || maps.axes.timesUtcS.length < 2) continue;
  for (const id of listStationDays(lake, [day])) {
    const state = readState(lake, id);
    const name = `${formatDay(day)},${id.station}`;
    const arcs = {};
    for (const mode of ['dual', 'single']) {
      const reading = { mode, systems: [...'GRECJI'], minElevationDeg: 10 };
      const observed = await readObserved(lake, state, reading, [day * 86_400, (day + 1) * 86_400]);
      arcs[mode] = observed.filter((each) => mode === 'dual' || !each.hasCodeVariation).flatMap(cutArcs);
    }
    cases.push({ name, day, maps, arcs, station: toGeodetic(state.position.ecefM), isListed: baseline.includes(name) });
  }
}

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length).toFixed(2);

function score(recipe, mode, systems) {
  return cases.flatMap(({ name, day, maps, arcs, station, isListed }) => {
    const timesGpsS = Array.from({ length: 24 }, (_, hour) => day * 86_400 + hour * 3600);
    const own = arcs[mode].filter(({ satellite }) => !systems || systems.includes(satellite[0]));
    const { verticals } = estimateTec({ station, arcs: own, timesGpsS, recipe });
    const isMiddle = Math.abs(station.latitudeDeg) >= 30 && Math.abs(station.latitudeDeg) <= 60;
    return verticals
      .filter(({ gpsS }) => gpsS > timesGpsS[0])
      .map(({ gpsS, tecu }) => ({ name, isListed, isMiddle, error: tecu - maps.at(station, gpsToUtcS(gpsS)) }));
  });
}

const { default: best, turbotec, tayabstec } = RECIPES;
const variants = {
  'tayabstec, GPS': [tayabstec, 'G'],
  'turbotec, GPS': [turbotec, 'G'],
  turbotec: [turbotec],
  default: [best],
  'GPS alone': [best, 'G'],
  'no plasmasphere': [{ ...best, plasmasphere: undefined }],
  'Carpenter and Anderson': [{ ...best, plasmasphere: { ...best.plasmasphere, density: carpenterAnderson } }],
  'amplitude fixed': [{ ...best, plasmasphere: { density: ozhogin, sigma: 1e-3 } }],
  'amplitude free': [{ ...best, plasmasphere: { density: ozhogin, sigma: 100 } }],
  'no mixed terms': [{ ...best, mixedTerms: false }],
  'no robust weights or priors': [{ ...best, robust: false }],
  'no arc constants': [{ ...best, arcConstants: false }],
  'degrees for distances': [{ ...best, distances: false }],
  'shell at 450 km': [{ ...best, shellHeightKm: 450, alpha: 1 }],
};
const table = {};
for (const [name, [recipe, systems]] of Object.entries(variants)) {
  table[name] = {};
  for (const mode of ['dual', 'single']) {
    const rows = score(recipe, mode, systems);
    const of = (keep) => rms(rows.filter(keep).map(({ error }) => error));
    table[name][mode] = of((row) => row.isListed);
    if (mode === 'dual') table[name]['30° to 60°'] = of((row) => row.isListed && row.isMiddle);
    table[name][`${mode} hours`] = rows.filter((row) => row.isListed).length;
    table[name][`${mode}, other days`] = of((row) => !row.isListed);
  }
}
console.table(table);
console.log('Other days:', ...cases.filter(({ isListed }) => !isListed).map(({ name }) => name));
