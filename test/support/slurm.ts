import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, vi } from 'vitest';

// slurmd starts each task as its user, which takes root.
const isUsable =
  process.getuid?.() === 0 && ['slurmctld', 'slurmd', 'munged'].every((name) => existsSync(`/usr/sbin/${name}`));
if (!isUsable && process.env.CI === 'true')
  throw new Error('The cluster test needs root, slurmctld, slurmd and munge.');

export function describeSlurm(name, suite) {
  if (isUsable) return describe(name, suite);
  process.stderr.write(`Skipped "${name}": it needs root and Debian's slurmctld, slurmd, slurm-client and munge.\n`);
  return describe.skip(name, suite);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as { port: number }).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A private two-node Slurm on loopback. `env` makes its commands use it. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  chmodSync(folder, 0o755);
  const at = (name) => join(folder, name);
  for (const name of ['state', 'one', 'two']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  const [control, one, two] = await freePorts(3);
  const node = (name, port) => `NodeName=${name} NodeHostname=${hostname()} NodeAddr=127.0.0.1 Port=${port} CPUs=1`;
  const settings = `ClusterName=test SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1) SlurmctldPort=${control} SlurmUser=root
    AuthType=auth/munge AuthInfo=socket=${at('munge')} CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
    ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none SlurmdParameters=config_overrides
    SchedulerParameters=batch_sched_delay=0,sched_interval=1 StateSaveLocation=${at('state')} SlurmdSpoolDir=${at('%n')}
    SlurmctldPidFile=${at('control.pid')} SlurmdPidFile=${at('%n.pid')} SlurmctldLogFile=${at('control.log')} SlurmdLogFile=${at('%n.log')}`;
  const lines = [
    ...settings.split(/\s+/),
    node('one', one),
    node('two', two),
    'PartitionName=gnss Nodes=one,two State=UP',
  ];
  writeFileSync(at('slurm.conf'), `${lines.join('\n')}\n`);

  const env = { ...process.env, SLURM_CONF: at('slurm.conf') };
  const daemons = [];
  const start = (name, ...args) => daemons.push(spawn(`/usr/sbin/${name}`, args, { env, stdio: 'ignore' }));
  const run = (command, ...args) =>
    execFileSync(command, args, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });
  const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 200 });
  const stop = async () => {
    for (const daemon of daemons.reverse()) if (daemon.kill('SIGTERM')) await once(daemon, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const files = ['key-file=munge.key', 'socket=munge', 'pid-file=munge.pid', 'seed-file=munge.seed'];
    start('munged', '--foreground', '--force', ...files.map((pair) => `--${pair.replace('=', `=${folder}/`)}`));
    await until(() => existsSync(at('munge')));
    start('slurmctld', '-D');
    for (const name of ['one', 'two']) start('slurmd', '-D', '-N', name);
    await until(
      () => existsSync(at('control.pid')) && run('sinfo', '--noheader', '--format=%D %t').trim() === '2 idle',
    );
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, run, until, stop };
}
