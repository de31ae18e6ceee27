import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { rowsOf, slipscope } from '../support/cli.js';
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

test('after SIGKILL, the next command finds every epoch that was journalled', async () => {
  const lake = scratch();
  const run = startMonitor(['-', ...flags(lake), '--merge-every', '1h']);
  run.child.stdin.write(seconds(0, 131));
  await until(() => journals(lake).some((path) => readFileSync(path, 'utf8').includes('"ticks":1290000000')));
  run.child.kill('SIGKILL');
  await run.exited;
  appendFileSync(journals(lake)[0], '{"epoch":{"day":18');
  expect(await counts(lake)).toEqual([{ station: 'ROOF', epochs: 130 }]);
  expect(journals(lake)).toEqual([]);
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
