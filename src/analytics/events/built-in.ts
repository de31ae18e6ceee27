/** Well-known events since 2000, so that a new lake is of use before any index is ingested. Times are UTC. */
import { fluxOfClass, type EventKind } from '../../gnss/space-weather/reports.js';
import { parseTime } from '../../gnss/time.js';
import { RANKS, type Sighting } from './sightings.js';

/** Each line is start, peak, end, size, and perhaps a name. */
function list(kind: EventKind, source: string, lines: string, scale?: Sighting['scale']): Sighting[] {
  return lines
    .trim()
    .split('\n')
    .map((line) => {
      const [start, peak, end, size, ...name] = line.trim().split(' ');
      const [startUtcS, peakUtcS, endUtcS] = [start, peak, end].map(parseTime);
      return {
        ...{ kind, startUtcS, peakUtcS, endUtcS, scale, name: name.join(' ') || undefined },
        ...(kind === 'flare' ? { class: size, peakValue: fluxOfClass(size) } : { peakValue: Number(size) }),
        ...(kind === 'storm' && { minDstNt: Number(size) }),
        ...{ rank: RANKS.builtIn, source: `built-in: ${source}` },
      };
    });
}

/** Storms are cut from hourly Dst by the same rule as ingested ones. */
export const BUILT_IN: Sighting[] = [
  ...list(
    'storm',
    'Dst, WDC Kyoto (final)',
    `
    2000-04-06T16:00 2000-04-07T00:00 2000-04-08T19:00 -288
    2000-07-15T15:00 2000-07-16T00:00 2000-07-17T18:00 -301 Bastille Day storm
    2000-08-12T01:00 2000-08-12T09:00 2000-08-14T04:00 -235
    2000-09-17T19:00 2000-09-17T23:00 2000-09-20T05:00 -201
    2001-03-31T03:00 2001-03-31T08:00 2001-04-02T19:00 -387
    2001-04-11T15:00 2001-04-11T23:00 2001-04-13T10:00 -271
    2001-11-05T18:00 2001-11-06T06:00 2001-11-08T14:00 -292
    2001-11-24T06:00 2001-11-24T16:00 2001-11-27T03:00 -221
    2003-10-29T06:00 2003-10-30T00:00 2003-10-30T17:00 -353 First Halloween storm
    2003-10-30T17:00 2003-10-30T22:00 2003-11-01T07:00 -383 Second Halloween storm
    2003-11-20T08:00 2003-11-20T20:00 2003-11-23T12:00 -422
    2004-11-07T19:00 2004-11-08T06:00 2004-11-09T11:00 -374
    2004-11-09T11:00 2004-11-10T10:00 2004-11-11T22:00 -263
    2006-12-14T21:00 2006-12-15T07:00 2006-12-16T22:00 -162
    2015-03-17T05:00 2015-03-17T22:00 2015-03-21T11:00 -234 St Patrick's Day storm
    2015-06-22T18:00 2015-06-23T04:00 2015-06-25T01:00 -198
    2015-12-31T11:00 2016-01-01T00:00 2016-01-01T16:00 -116
    2017-09-07T19:00 2017-09-08T01:00 2017-09-11T00:00 -148
    2018-08-25T13:00 2018-08-26T07:00 2018-08-27T22:00 -176
    `,
  ),
  ...list(
    'storm',
    'Dst, WDC Kyoto (provisional)',
    `
    2024-05-10T17:00 2024-05-11T02:00 2024-05-14T13:00 -406 Gannon storm
    `,
  ),
  ...list(
    'storm',
    'Dst, OMNI',
    `
    2024-08-11T19:00 2024-08-12T16:00 2024-08-14T03:00 -188
    2024-10-10T15:00 2024-10-11T01:00 2024-10-12T19:00 -333
    2024-12-31T21:00 2025-01-01T15:00 2025-01-03T07:00 -212
    `,
  ),
  ...list(
    'flare',
    'NOAA yearly flare report',
    `
    2003-05-28T00:17 2003-05-28T00:27 2003-05-28T00:39 X3.6
    2003-10-23T08:19 2003-10-23T08:35 2003-10-23T08:49 X5.4
    2003-10-28T09:51 2003-10-28T11:10 2003-10-28T11:24 X17.2
    2003-10-29T20:37 2003-10-29T20:49 2003-10-29T21:01 X10.0
    2003-11-02T17:03 2003-11-02T17:25 2003-11-02T17:39 X8.3
    2003-11-03T09:43 2003-11-03T09:55 2003-11-03T10:19 X3.9
    2003-11-04T19:29 2003-11-04T19:50 2003-11-04T20:06 X28.0
    2006-12-05T10:18 2006-12-05T10:35 2006-12-05T10:45 X9.0
    2006-12-06T18:29 2006-12-06T18:47 2006-12-06T19:00 X6.5
    2006-12-13T02:14 2006-12-13T02:40 2006-12-13T02:57 X3.4
    2011-08-09T07:48 2011-08-09T08:05 2011-08-09T08:08 X6.9
    2014-02-25T00:39 2014-02-25T00:49 2014-02-25T01:03 X4.9
    2014-10-24T21:07 2014-10-24T21:41 2014-10-24T22:13 X3.1
    `,
    'operational',
  ),
  ...list(
    'flare',
    'SWPC daily events',
    `
    2017-09-06T08:57 2017-09-06T09:10 2017-09-06T09:17 X2.2
    2017-09-06T11:53 2017-09-06T12:02 2017-09-06T12:10 X9.3
    2017-09-10T15:35 2017-09-10T16:06 2017-09-10T16:31 X8.2
    `,
    'operational',
  ),
  ...list(
    'flare',
    'GOES flares in the GitHub repository brunofernandesgarcia/Gannon-Storm-May-2024-Solar-Storms',
    `
    2024-05-06T05:38 2024-05-06T06:35 2024-05-06T06:47 X4.5
    2024-05-10T06:27 2024-05-10T06:54 2024-05-10T07:06 X3.9
    2024-05-11T01:10 2024-05-11T01:23 2024-05-11T01:39 X5.8
    2024-05-14T16:46 2024-05-14T16:51 2024-05-14T17:02 X8.7
    `,
    'true',
  ),
  ...list(
    'burst',
    'SWPC daily events',
    `
    2017-09-04T20:10 2017-09-04T20:44 2017-09-04T21:37 3700
    2017-09-06T11:56 2017-09-06T12:02 2017-09-06T14:24 19000
    2017-09-07T10:12 2017-09-07T10:15 2017-09-07T10:17 3800
    2017-09-07T14:46 2017-09-07T14:48 2017-09-07T14:56 2800
    2017-09-10T15:50 2017-09-10T15:54 2017-09-10T16:08 2400
    `,
  ),
];
