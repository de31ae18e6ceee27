/** Tells where a station-day's carriers and phases are not taken as its files state them. */
import { groupBy } from '../../base/collections.js';
import { phaseName, reversedWarning } from '../../gnss/observations/carrier.js';
import { BEIDOU_CARRIERS } from './beidou-bands.js';
import type { SatelliteDay, SignalDay } from './satellite-day.js';

const nameOf = ({ track }: SignalDay): string => phaseName(track.satellite, track.signal);

export function* carrierWarnings(satellites: SatelliteDay[]): Generator<string> {
  const all = satellites.flatMap(({ signals }) => signals);
  const reversed = all.filter(({ reversedIn }) => reversedIn.length > 0);
  if (reversed.length > 0) yield reversedWarning([...new Set(reversed.map(nameOf))].join(', '));
  for (const [name, [{ misfit }]] of groupBy(
    all.filter(({ misfit }) => misfit),
    nameOf,
  )) {
    yield (
      `the phase of ${name} changes ${misfit!.toFixed(2)} times as fast as its code implies, so its jumps and TEC ` +
      'are wrong; is it in metres, or of another band?'
    );
  }
  for (const { channelDoubt } of satellites) if (channelDoubt) yield `GLONASS ${channelDoubt}`;
  const renumbered = satellites.flatMap(({ satellite, renumbered }) =>
    renumbered.map((each) => ({ ...each, satellite })),
  );
  for (const group of groupBy(renumbered, (each) => `${each.written} ${each.meant} ${each.isMeasured}`).values()) {
    const [{ written, meant, isMeasured }] = group;
    const why = isMeasured ? 'as phase against code shows' : 'which the data could not confirm';
    const names = group.map(({ satellite }) => satellite).join(', ');
    yield `the BeiDou bands are ambiguous: band ${written} of ${names} is taken as ${BEIDOU_CARRIERS[meant]}, ${why}`;
  }
}
