import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { writeObservations } from '../../src/simulator/writers/observations.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { bodyOf, readPlain } from './plain-reader.js';

const TWINS = [
  ['delf0010.21o', 'delf0010.21d'],
  ['npaz3550.21o', 'npaz3550.21d'],
  ['zegv0010.21o', 'zegv0010.21d'],
  ['AJAC3550.21O', 'AJAC3550.21D'],
  ['flrs0010.12o', 'flrs0010.12d'],
  ['VLNS0010.22O', 'VLNS0010.22D'],
  ['DUTH0630.22O', 'DUTH0630.22D'],
  ['ACOR00ESP_R_20213550000_01D_30S_MO.rnx', 'ACOR00ESP_R_20213550000_01D_30S_MO.crx'],
];

describeCorpus('the Hatanaka encoder against RNX2CRX', () => {
  const read = (name) => readFileSync(corpus(`formats/obs/nav-solutions/${name}`), 'latin1');
  // Producers pad dates with zeros or with blanks, so epoch lines are left out; they alone start with these.
  const withoutDates = (text) => bodyOf(text).filter((line) => !/^(>|&\d\d | {10,20}[\d&][\d& ]*( |$))/.test(line));

  it.each(TWINS)('writes the data lines of the twin of %s', (plain, compact) => {
    const { version, types, epochs } = readPlain(read(plain));
    const header = { marker: 'TWIN', receiver: 'SIMULATED', positionM: [0, 0, 0], types };
    const written = Buffer.concat([...writeObservations(header, epochs, { version, hatanaka: true })]).toString();
    expect(withoutDates(written)).toEqual(withoutDates(read(compact)));
  });
});
