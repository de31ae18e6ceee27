import { spawn } from 'node:child_process';
import { tell } from './terminal.js';

/** `BROWSER` chooses the program; with `none`, or with no screen, nothing is opened. */
export function openBrowser(url: string): void {
  const { platform, env } = process;
  const hasScreen = platform === 'darwin' || platform === 'win32' || env.DISPLAY || env.WAYLAND_DISPLAY;
  const opener =
    env.BROWSER || (hasScreen && ({ darwin: 'open', win32: 'explorer' }[platform as string] ?? 'xdg-open'));
  if (!opener || opener === 'none') return;
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => tell('No browser could be started; open the address yourself.'))
    .unref();
}
