/** The one system and signal that the Station page's SNR figures show. */
import type { Ask } from '../ask.js';
import type { Control } from '../figure.js';
import { distinct } from '../lake.js';
import { askSeries, flagsOf, type Binned } from '../questions.js';
import { commonest } from '../series.js';
import { inOrder } from '../theme.js';
import type { View } from '../view.js';

export interface StationSignal {
  /** With its system and signal filled in; the signal is empty if the station has no SNR in dB-Hz. */
  view: View;
  controls: Control[];
  snr: Binned<'snr'>;
  slips: Binned<'slips'>;
}

export async function askStationSignal(given: View, ask: Ask): Promise<StationSignal> {
  const plain = { percentiles: 'off', bootstrap: '0' };
  const { rows } = await ask('snr', flagsOf(given, { by: 'system,signal', ...plain }));
  const system = given.system || (inOrder(distinct(rows, 'system')).at(0) ?? 'GPS');
  const held = commonest(
    rows.filter((row) => given.system || row.system === system),
    'signal',
    'samples',
  );
  const signal = [given.signal.toUpperCase(), 'S1C', ...held].find((each) => held.includes(each)) ?? '';
  const view = { ...given, system, signal };
  const [snr, slips] = await Promise.all([
    askSeries(view, ask, 'snr', { by: 'satellite,time', signal, ...plain }),
    askSeries(view, ask, 'slips', { by: 'satellite,time', signal, count: view.count }),
  ]);
  const options = held.sort().map((value) => ({ value, label: `${system} ${value}` }));
  const controls: Control[] = signal
    ? [{ key: 'signal', label: 'Signal', kind: 'select', options, value: signal }]
    : [];
  return { view, controls, snr, slips };
}
