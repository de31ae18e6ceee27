import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ingest, sql, tec } from '../../src/index.js';
import { inShard } from '../../src/lake/shard.js';
import { slipscope } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { simulatedLake } from '../support/simulated.js';
import { describeSlurm, startSlurm } from '../support/slurm.js';

let single, files, codes;
beforeAll(async () => {
  const made = await simulatedLake((demo) => ({ days: demo.days.slice(0, 2), hours: [0, 4], systems: ['G'] }), {
    stations: 6,
  });
  [single, files, codes] = [made.lake, made.files, made.scenario.stations.map(({ code }) => code)];
});

async function contents(lake) {
  const tables = ['observations', 'epochs', 'stations', 'tracking', 'signals', 'sources', 'broadcast_orbits'];
  const sums = tables.map(
    (name) => `SELECT '${name}' AS name, count(*) AS n, sum(hash(t))::VARCHAR AS hash FROM ${name} AS t`,
  );
  return (await sql(`${sums.join(' UNION ALL ')} ORDER BY 1`, { lake })).rows;
}

test('shards split the stations between them, archives included, and add up to the whole', async () => {
  const [lake, archive] = [join(scratch(), 'lake'), join(scratch(), 'all.tar')];
  execFileSync('tar', ['-cf', archive, '-C', files, '.']);
  await ingest([archive], { lake, shard: '2/2' });
  const { rows } = await sql('SELECT DISTINCT station FROM stations ORDER BY 1', { lake });
  expect(rows.map(({ station }) => station)).toEqual(codes.filter((code) => inShard(code, { index: 2, count: 2 })));
  expect(rows.length).toBeLessThan(codes.length);
  await ingest([archive], { lake, shard: '1/2' });
  expect(await contents(lake)).toEqual(await contents(single));
});

test("the printed script passes Slurm's options on, and a path stays a path", async () => {
  const folder = scratch();
  const odd = join(folder, "it's $(touch made) here");
  mkdirSync(odd);
  const flags = [
    '--print',
    '--no-tec',
    '--shards',
    '3',
    '--partition',
    'gnss',
    '--account',
    'ionosphere',
    '--lake',
    join(folder, 'lake'),
  ];
  const { stdout } = await slipscope(['cluster', odd, files, ...flags]);
  expect(stdout).toMatch(/^#SBATCH --array=1-3\n#SBATCH --partition=gnss\n#SBATCH --account=ionosphere$/m);
  expect(existsSync(join(folder, 'lake'))).toBe(false);
  writeFileSync(join(folder, 'job.sh'), stdout);
  execFileSync('bash', ['job.sh'], { cwd: folder, env: { ...process.env, SLURM_ARRAY_TASK_ID: '3' }, stdio: 'ignore' });
  expect([existsSync(join(folder, 'lake')), existsSync(join(folder, 'made'))]).toEqual([true, false]);
  expect((await slipscope(['cluster', files, '--print', '--partition', 'a\nb'])).code).toBe(2);
});

test('a task that Slurm requeues forgets the steps of its first attempt', async () => {
  const folder = scratch();
  const { stdout } = await slipscope(['cluster', files, '--print', '--no-tec', '--lake', join(folder, 'lake')]);
  writeFileSync(join(folder, 'job.sh'), stdout);
  writeFileSync(join(folder, '3.steps'), 'ingest 0\n');
  const env = { ...process.env, SLURM_ARRAY_TASK_ID: '3' };
  execFileSync('bash', ['job.sh', folder], { cwd: folder, env, stdio: 'ignore' });
  expect(readFileSync(join(folder, '3.steps'), 'utf8')).toBe('ingest 0\n');
});

describeSlurm('on a two-node Slurm', () => {
  test("a task killed in mid-run is retried, and the lake equals a single machine's", async () => {
    const slurm = await startSlurm();
    try {
      const lake = join(scratch(), 'lake');
      const cluster = async (...args) =>
        slipscope(['cluster', ...args, '--lake', lake, '--format', 'json'], { env: slurm.env });
      expect((await cluster('submit', files, '--shards', '2', '--partition', 'gnss')).code).toBe(0);
      const firstDay = join(lake, '_state', 'days', '2021-06-19');
      const ofFirstShard = (name) => inShard(name, { index: 1, count: 2 });
      await slurm.until(() => existsSync(firstDay) && readdirSync(firstDay).some(ofFirstShard));
      const running = slurm
        .run('squeue', '--noheader', '--array', '--format=%F_%K %N')
        .trim()
        .split('\n')
        .map((line) => line.split(' '));
      expect(running.map(([, node]) => node).sort()).toEqual(['one', 'two']);
      slurm.run('scancel', '--signal=KILL', '--full', running.find(([job]) => job.endsWith('_1'))[0]);

      const first = await cluster('status', '--wait');
      expect([first.code, JSON.parse(first.stdout).map(({ state }) => state)]).toEqual([1, ['failed', 'done']]);
      const second = await cluster('retry', '--wait');
      expect([second.code, second.stderr]).toEqual([0, expect.stringMatching(/1 shard again.*2 done/s)]);

      expect(await contents(lake)).toEqual(await contents(single));
      const steps = [];
      const { rows } = await tec({ lake, onProgress: ({ step }) => steps.push(step) });
      expect([rows.length > 0, steps]).toEqual([true, []]);
      expect(rows).toEqual((await tec({ lake: single })).rows);
    } finally {
      await slurm.stop();
    }
  });
});
