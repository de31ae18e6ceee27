/** The released commits, built from git history. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { transformSync } from 'rolldown/utils';

export interface Release {
  commit: string;
  lakeFormat: number;
  /** The folder that `dist/` mirrors. */
  sourceRoot: string;
  /** Folders of the lake that the calls must fill, or the test would not show that they open. */
  stores: string[];
  /**
   * Results that were wrong in this release, each with the reason. A key is a name from calls.js, or `view NAME`.
   * Their values are not compared; their columns still are.
   */
  corrected: Record<string, string>;
  /** Columns that were wrong in every result. */
  correctedColumns: RegExp;
}

export const RELEASES: Release[] = [
  {
    commit: '6212f213118812832077c5c4bc41a05c40715e81',
    lakeFormat: 1,
    sourceRoot: '.',
    stores: [
      'observations',
      'broadcast_orbits',
      'indices',
      'xray_flux',
      'radio_flux',
      'event_reports',
      'tec',
      'tec_slant',
      'snr_depths',
      'models',
      '_state/rollups',
      '_state/answers',
      '_state/refused',
    ],
    corrected: {
      impact: 'Verdicts and intervals were not calibrated on quiet time, and a window ended while SNR was still faded.',
    },
    // The 95% intervals held the truth in three of four small networks.
    correctedColumns: /(^|_)ci_(low|high)/,
  },
];

export function isInHistory({ commit }: Release): boolean {
  return spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`]).status === 0;
}

/** This checkout's packages serve for as long as they include all that the release needs. */
function provideDependencies(folder: string): void {
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  if (Object.keys(dependencies).every((name) => existsSync(join('node_modules', name)))) {
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  } else execFileSync('npm', ['ci', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
}

/** Only strips the types, which takes a second where the release's own build takes half a minute. */
export function buildRelease({ commit, sourceRoot }: Release, folder: string): void {
  const archive = execFileSync('git', ['archive', commit, '--', '.', ':!test'], { maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  const sources = readdirSync(join(folder, sourceRoot), { recursive: true, encoding: 'utf8' });
  for (const path of sources.filter((each) => /(?<!\.d)\.ts$/.test(each))) {
    const source = readFileSync(join(folder, sourceRoot, path), 'utf8');
    const { code, errors } = transformSync(path, source, { tsconfig: false });
    if (errors.length > 0) throw errors[0];
    const output = join(folder, 'dist', path.replace(/ts$/, 'js'));
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, code);
  }
  provideDependencies(folder);
}
