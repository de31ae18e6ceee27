/** Whose data a site shows. */
import { escapeMarkup, link } from './document.js';

/** Each is credited if it matches the name of a publisher, agency or list among the inputs. */
const PUBLISHERS: [pattern: RegExp, name: string, address: string, what: string][] = [
  [/Kyoto/i, 'World Data Center for Geomagnetism, Kyoto', 'https://wdc.kugi.kyoto-u.ac.jp/', 'Dst and SYM-H'],
  [/GFZ|CelesTrak/, 'GFZ Helmholtz Centre for Geosciences', 'https://kp.gfz.de/', 'Kp and ap'],
  [/CelesTrak/, 'CelesTrak', 'https://celestrak.org/SpaceData/', 'its compilation of indices'],
  [/OMNI/, 'NASA GSFC Space Physics Data Facility', 'https://omniweb.gsfc.nasa.gov/', 'OMNI indices and solar wind'],
  [
    /NOAA|SWPC|GOES/,
    'NOAA Space Weather Prediction Center and NCEI',
    'https://www.swpc.noaa.gov/',
    'GOES X-ray flux, indices, and reports of flares and radio bursts',
  ],
  [
    /RSTN/,
    'US Air Force Radio Solar Telescope Network, through NOAA NCEI',
    'https://www.ncei.noaa.gov/',
    'solar radio flux',
  ],
  [/^COD/, 'Center for Orbit Determination in Europe', 'https://www.aiub.unibe.ch/', 'ionosphere maps or biases'],
];

export function creditsHtml(publishers: string[], simulated: boolean): string {
  const gnss = simulated
    ? "The observations, orbits and events were made by slipscope's simulator."
    : `Observations and orbits are the work of the station operators and analysis centres that wrote the files below.
      Those from public archives are owed to the ${link('https://igs.org/', 'International GNSS Service')} (IGS), its data centres and the regional networks.`;
  const known = PUBLISHERS.filter(([pattern]) => publishers.some((name) => pattern.test(name)));
  const others = publishers.filter((name) => !known.some(([pattern]) => pattern.test(name)));
  const items = [
    gnss,
    'Satellite blocks are from the IGS satellite metadata file.',
    ...(simulated ? [] : known.map(([, name, address, what]) => `${link(address, name)}: ${what}.`)),
    ...(others.length > 0 && !simulated
      ? [`Further products, as their files name them: ${escapeMarkup(others.join(', '))}.`]
      : []),
  ];
  return `<ul>${items.map((item) => `<li>${item}</li>`).join('\n')}</ul>`;
}
