import { execFile, spawn } from 'node:child_process';
import { resolve } from 'node:path';

export const MAIN = resolve('dist/cli/main.js');

/** Runs the built command to its end. */
export function slipscope(args, options = {}): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((done) => {
    execFile(process.execPath, [MAIN, ...args], { maxBuffer: 2 ** 30, ...options }, (error, stdout, stderr) =>
      done({ code: error ? Number(error.code) : 0, stdout: String(stdout), stderr: String(stderr) }),
    );
  });
}

/** The rows of a command that must succeed. */
export async function rowsOf(args) {
  const { code, stdout, stderr } = await slipscope([...args, '--format', 'json']);
  if (code !== 0) throw new Error(`slipscope ${args.join(' ')} gave ${code}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Starts a command that ends in a dashboard, on a free port, and waits for its address. */
export function startServing(args, options = {}): Promise<{ url: string; stop: () => Promise<unknown> }> {
  const child = spawn(process.execPath, [MAIN, ...args, '--port', '0', '--no-open'], options);
  const exited = new Promise((done) => child.once('exit', done));
  let output = '';
  return new Promise((ready, fail) => {
    child.stderr.on('data', (text) => (output += text));
    child.stdout.on('data', (text) => {
      const url = /Dashboards: (\S+)/.exec(String(text))?.[1];
      if (url) ready({ url, stop: () => (child.kill('SIGINT'), exited) });
    });
    exited.then((code) => fail(new Error(`slipscope ended with ${code} before serving: ${output}`)));
  });
}
