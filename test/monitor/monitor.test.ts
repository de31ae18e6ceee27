import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  cpSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ingest, serve, sql, status } from '../../dist/index.js';
import { Lake } from '../../src/lake/lake.js';
import { MAIN, rowsOf, slipscope } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { describeWith, freePort, seconds, start, startMonitor, until } from '../support/streams.js';

vi.setConfig({ testTimeout: 300_000 });

const flags = (lake) => ['--date', '2020-01-01', '--station', 'roof', '--no-serve', '--format', 'json', '--lake', lake];
const counts = (lake) => rowsOf(['sql', 'SELECT station, count(*) AS epochs FROM epochs GROUP BY ALL', '--lake', lake]);
const journals = (lake) =>
  readdirSync(lake, { recursive: true }).flatMap((name) => (name.endsWith('.jsonl') ? join(lake, name) : []));

test('there is no default source', async () => {
  expect(await slipscope(['monitor', '--lake', scratch()])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('sources'),
  });
});

test('after SIGKILL, whatever opens the lake finds every epoch that was journalled', async () => {
  const lake = scratch();
  const run = startMonitor(['-', ...flags(lake), '--merge-every', '1h']);
  run.child.stdin.write(seconds(0, 131));
  await until(() => journals(lake).some((path) => readFileSync(path, 'utf8').includes('"ticks":1290000000')));
  run.child.kill('SIGKILL');
  await run.exited;
  appendFileSync(journals(lake)[0], '{"epoch":{"day":18');
  const copy = (to = scratch()) => (cpSync(lake, to, { recursive: true }), to);

  const asked = copy();
  const [first, second] = await Promise.all([status({ lake: asked }), sql('FROM epochs', { lake: asked })]);
  expect(first.rows).toMatchObject([{ epochs: 130 }]);
  expect(second.rows).toHaveLength(130);

  const ingested = copy();
  await ingest([], { lake: ingested });
  expect(journals(ingested)).toEqual([]);

  const served = Lake.create(scratch()).root;
  const server = await serve({ lake: served, port: 0, maxRunning: 1 });
  onTestFinished(() => server.close());
  copy(served);
  expect(await (await fetch(`${server.url}/api/status`)).json()).toMatchObject([{ epochs: 130 }]);

  const blocked = copy();
  writeFileSync(join(blocked, '_state', 'sites'), 'in the way');
  expect((await status({ lake: blocked })).notes.join()).toContain('could not be merged, so its data is left out');
  rmSync(join(blocked, '_state', 'sites'));
  expect((await status({ lake: blocked })).rows).toMatchObject([{ epochs: 130 }]);

  expect(await counts(lake)).toEqual([{ station: 'ROOF', epochs: 130 }]);
  expect(journals(lake)).toEqual([]);
});

test('a rename that fails is told once, and the monitor goes on', async () => {
  const lake = Lake.create(scratch());
  const board = lake.statePath('live-boards', 'ROOF.json');
  mkdirSync(board, { recursive: true });
  const run = startMonitor(['-', ...flags(lake.root)]);
  await until(() => run.stderr.includes('warning: the Live page of ROOF cannot be written'));
  run.child.stdin.write(seconds(0, 70));
  await until(() => run.stdout.includes('T00:01:00'));
  rmSync(board, { recursive: true });
  run.child.stdin.end();
  expect(await run.exited).toBe(0);
  expect(run.stderr.match(/cannot be written|can be written again/g)).toEqual([
    'cannot be written',
    'can be written again',
  ]);
  expect(await counts(lake.root)).toEqual([{ station: 'ROOF', epochs: 70 }]);
});

describeWith(['prlimit'], 'a full disk', () => {
  // As on a full disk, a write past the limit on a file's size is cut short and then fails.
  test('costs no epoch if room is made in time', async () => {
    const lake = scratch();
    const run = startMonitor(['-', ...flags(lake), '--merge-every', '1h']);
    const limit = (bytes) => execFileSync('prlimit', ['--pid', String(run.child.pid), `--fsize=${bytes}:`]);
    limit(5000);
    run.child.stdin.write(seconds(0, 250));
    await until(() => run.stderr.includes('the journal of ROOF cannot be written'));
    run.child.stdin.write(seconds(250, 250));
    await until(() => run.stdout.includes('T00:08:00'));
    limit('unlimited');
    await until(() => run.stderr.includes('the journal of ROOF can be written again'));
    run.child.stdin.end();
    expect(await run.exited).toBe(0);
    const query =
      'SELECT (SELECT count(*) FROM epochs) AS epochs, (SELECT max(len(warnings)) FROM sources) AS warnings';
    expect((await sql(query, { lake })).rows).toEqual([{ epochs: 500, warnings: 0 }]);
  });

  test('under standard output costs only the printed rows', async () => {
    const [lake, full] = [scratch(), openSync('/dev/full', 'w')];
    onTestFinished(() => closeSync(full));
    const options = { input: seconds(0, 200), stdio: ['pipe', full, 'pipe'] };
    const run = () => execFileSync(process.execPath, [MAIN, 'monitor', '-', ...flags(lake)], options);
    expect(run).toThrow(/rows are lost[^]*All that came is in the lake/);
    expect((await status({ lake })).rows).toMatchObject([{ epochs: 200 }]);
  });
});

describeWith(['str2str'], "RTKLIB's str2str as the peer", () => {
  test('the monitor outlasts its restart, and other commands see the data meanwhile', async () => {
    const [lake, port] = [scratch(), await freePort()];
    const run = startMonitor([`tcp://127.0.0.1:${port}`, ...flags(lake)]);
    for (const firstS of [0, 600]) {
      const connections = run.stderr.split(': connected').length;
      const peer = start('str2str', ['-out', `tcpsvr://:${port}`]);
      // It drops what comes before its client does, so empty frames go first.
      const idle = setInterval(() => peer.child.stdin.write(Buffer.from('d3000047ea4b', 'hex')), 100);
      await until(() => run.stderr.split(': connected').length > connections).finally(() => clearInterval(idle));
      peer.child.stdin.write(seconds(firstS, 62));
      await until(() => run.stdout.includes(`T00:${firstS ? 11 : '01'}:00`));
      peer.child.kill('SIGKILL');
      await peer.exited;
    }
    await until(() => readdirSync(lake).includes('epochs') && journals(lake).length === 0);
    expect(await counts(lake)).toEqual([{ station: 'ROOF', epochs: 124 }]);
    run.child.kill('SIGTERM');
    expect(await run.exited).toBe(0);
    expect(JSON.parse(run.stdout.split('\n')[1])).toMatchObject({ observations_l1: 60, slips_l1: 0, vtec: null });
  });
});
