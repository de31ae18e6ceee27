// TEC against global maps and simulated truth, ingredient by ingredient. Usage: node test/bench/tec.js [LAKE]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ingest, simulator } from '../../dist/index.js';
import { toGeodetic } from '../../dist/gnss/geodesy.js';
import { cutArcs } from '../../dist/gnss/tec/arcs.js';
import { estimateTec } from '../../dist/gnss/tec/estimate.js';
import { carpenterAnderson, ozhogin } from '../../dist/gnss/tec/plasmasphere.js';
import { RECIPES } from '../../dist/gnss/tec/recipes.js';
import { formatDay, gpsToUtcS } from '../../dist/gnss/time.js';
import { Lake } from '../../dist/lake/lake.js';
import { listDays, listStationDays, readState } from '../../dist/lake/state.js';
import { readMaps } from '../../dist/analytics/tec/maps.js';
import { readObserved } from '../../dist/analytics/tec/read-day.js';

const corpus = process.env.SLIPSCOPE_CORPUS ?? '../shared';
const scratch = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true }));
const baseline = readFileSync(join(corpus, 'expected/tec-baseline.csv'), 'utf8');
const cases = [];

async function addCases(lake, day, setOf, truthTecu) {
  for (const id of listStationDays(lake, [day])) {
    const state = readState(lake, id);
    const station = toGeodetic(state.position.ecefM);
    const arcs = {};
    for (const mode of ['dual', 'single']) {
      const reading = { mode, systems: [...'GRECJI'], minElevationDeg: 10 };
      const observed = readObserved(lake, state, reading, [day * 86_400, (day + 1) * 86_400]);
      arcs[mode] = observed.filter((each) => mode === 'dual' || !each.hasCodeVariation).flatMap(cutArcs);
    }
    cases.push({ day, arcs, station, set: setOf(id.station), truth: (gpsS) => truthTecu(id.station, station, gpsS) });
  }
}

const real = process.argv[2] ?? join(scratch, 'real');
if (!process.argv[2]) await ingest([join(corpus, 'data/days')], { lake: real });
for (const day of listDays(Lake.open(real))) {
  const maps = await readMaps(Lake.open(real), day);
  if (!maps || maps.axes.timesUtcS.length < 2) continue;
  const setOf = (code) => (baseline.includes(`${formatDay(day)},${code}`) ? 'listed' : 'other');
  await addCases(Lake.open(real), day, setOf, (_, station, gpsS) => maps.at(station, gpsToUtcS(gpsS)));
}

const demo = simulator.demoScenario({ stations: 12 });
const scenario = { ...demo, days: [demo.days[0]], systems: ['G', 'E'], intervalS: 60 };
await simulator.writeScenario(scenario, join(scratch, 'files'));
await ingest([join(scratch, 'files')], { lake: join(scratch, 'simulated') });
const simulatedTecu = (code, _, gpsS) => simulator.trueVerticalTecTecu(scenario, code, gpsS);
await addCases(Lake.open(join(scratch, 'simulated')), demo.days[0], () => 'simulated', simulatedTecu);

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length).toFixed(2);

function score(recipe, mode, systems) {
  return cases.flatMap(({ day, arcs, station, set, truth }) => {
    const timesGpsS = Array.from({ length: 24 }, (_, hour) => day * 86_400 + hour * 3600);
    const own = arcs[mode].filter(({ satellite }) => !systems || systems.includes(satellite[0]));
    const { verticals } = estimateTec({ station, arcs: own, timesGpsS, recipe });
    const isMiddle = Math.abs(station.latitudeDeg) >= 30 && Math.abs(station.latitudeDeg) <= 60;
    return verticals
      .filter(({ gpsS }) => gpsS > timesGpsS[0])
      .map(({ gpsS, tecu, sigmaTecu }) => ({ set, isMiddle, sigmaTecu, error: tecu - truth(gpsS) }));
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
  'Ozhogin plasmasphere': [{ ...best, plasmasphere: { ...best.plasmasphere, density: ozhogin } }],
  'amplitude fixed': [{ ...best, plasmasphere: { density: carpenterAnderson, sigma: 1e-3 } }],
  'amplitude free': [{ ...best, plasmasphere: { density: carpenterAnderson, sigma: 100 } }],
  'amplitude prior counted once': [{ ...best, plasmasphere: { density: carpenterAnderson, sigma: 2 } }],
  'no local-time prior': [{ ...best, sunFixed: false }],
  'no mixed terms': [{ ...best, mixedTerms: false }],
  'no robust weights or priors': [{ ...best, robust: false, sunFixed: false }],
  'no arc constants': [{ ...best, arcConstants: false }],
  'degrees for distances': [{ ...best, distances: false }],
  'shell at 450 km': [{ ...best, shellHeightKm: 450, alpha: 1 }],
};
const table = {};
for (const [name, [recipe, systems]] of Object.entries(variants)) {
  const dual = score(recipe, 'dual', systems);
  const of = (rows, set) => rows.filter((row) => row.set === set);
  const error = (rows) => rms(rows.map((row) => row.error));
  const inSigmas = (rows) => rms(rows.map((row) => row.error / row.sigmaTecu));
  table[name] = {
    hours: of(dual, 'listed').length,
    dual: error(of(dual, 'listed')),
    '30° to 60°': error(of(dual, 'listed').filter((row) => row.isMiddle)),
    single: error(of(score(recipe, 'single', systems), 'listed')),
    'other days': error(of(dual, 'other')),
    simulated: error(of(dual, 'simulated')),
    'sigmas, maps': inSigmas(of(dual, 'listed')),
    'sigmas, simulated': inSigmas(of(dual, 'simulated')),
  };
}
console.table(table);
