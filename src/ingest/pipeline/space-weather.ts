/** Declares a text format of indices, events or leap seconds. Its name is shown as the file's version. */
import type { Warnings } from '../../base/problems.js';
import type { LeapList } from '../../gnss/leap-list.js';
import type { EventList } from '../../gnss/space-weather/reports.js';
import type { Product } from '../../lake/products/products.js';
import { leapContent, listContent, productOf, seriesContent } from '../../lake/products/space-weather.js';
import { nothingUsable } from '../formats/product-lines.js';
import { dropRepeatedFlares } from '../formats/space-weather/reports.js';
import type { SeriesSet } from '../formats/space-weather/series.js';
import { decodeText, SIMULATED_MARK } from '../formats/space-weather/text.js';
import { asProduct, type Format, type Loader, type Readable } from './format.js';

type Declare<Data> = (
  name: string,
  sign: { test(head: string): boolean },
  read: (text: string, warnings: Warnings) => Data | Promise<Data>,
  load?: Loader,
) => Format;

function ofKind<Data>(
  kind: string,
  toProduct: (data: Data, file: Readable, warnings: Warnings) => Product,
): Declare<Data> {
  return (name, sign, read, load) => ({
    kind,
    name,
    // Tabs may part a CSV's columns, so they stay.
    recognise: ({ bytes }) => (sign.test(bytes.toString('latin1')) ? name : undefined),
    isSimulated: ({ text }) => text.includes(SIMULATED_MARK),
    read: asProduct((bytes, warnings) => read(decodeText(bytes, warnings), warnings), toProduct, load),
  });
}

export const indices = ofKind<SeriesSet>('indices', ({ series }, { simulated }, warnings) => {
  if (series.length === 0) throw nothingUsable('observed values', warnings);
  // The simulator borrows a publisher's format, not its name.
  const origin = simulated && ({ publisher: 'simulator', status: 'unstated' } as const);
  const credited = series.map((each) => ({ ...each, ...origin }));
  return productOf(seriesContent(credited, simulated));
});

export const events = ofKind<EventList>('events', (list, { simulated }, warnings) => {
  if (list.reports.length + list.coverage.length === 0) throw nothingUsable('events', warnings);
  return productOf(listContent({ ...list, reports: dropRepeatedFlares(list.reports, warnings) }, simulated));
});

export const leapSeconds = ofKind<LeapList>('leap-seconds', (list) => productOf(leapContent(list)));
