/** Marks the rows of a time series with the events that cover them. */
import type { z } from 'zod';
import type { Span } from '../../gnss/space-weather/reports.js';
import { gpsToUtcS, parseTime } from '../../gnss/time.js';
import type { Analysis } from '../engine/analysis.js';
import { column, minor, type ColumnSpecs, type Row } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';
import { listEvents, type SpaceEvent } from './catalogue.js';

const EVENT_COLUMNS = {
  storm: minor(column.text('The storm that covers this time, by its id in `events`')),
  storm_phase: minor(column.text('main or recovery')),
  flare: minor(column.text('The strongest flare that covers this time')),
  flare_class: minor(column.text("That flare's class")),
  burst: minor(column.text('The strongest radio burst that covers this time')),
};

function eventsAt(events: SpaceEvent[], fromUtcS: number, widthS: number): Row {
  const covers = ({ startUtcS, endUtcS }: Span): boolean =>
    fromUtcS <= endUtcS && (startUtcS <= fromUtcS || startUtcS < fromUtcS + widthS);
  const [storm, flare, burst] = ['storm', 'flare', 'burst'].map((kind) =>
    events
      .filter((event) => event.kind === kind && covers(event))
      .sort((a, b) => Math.abs(b.peakValue || 0) - Math.abs(a.peakValue || 0))
      .at(0),
  );
  const phases = storm?.phases?.filter(covers) ?? [];
  const phase = phases.findLast(({ startUtcS }) => startUtcS <= fromUtcS) ?? phases.at(0);
  return {
    ...{ storm: storm?.id ?? null, storm_phase: phase?.phase ?? null },
    ...{ flare: flare?.id ?? null, flare_class: flare?.class ?? null, burst: burst?.id ?? null },
  };
}

/** Adds `EVENT_COLUMNS` to rows that have a `time`. Each stands for `widthS` from then, or with 0 for that instant. */
async function annotate(session: Session, rows: Row[], timeScale: 'gps' | 'utc', widthS: number): Promise<void> {
  const toUtcS = (time: Row[string]): number => (timeScale === 'utc' ? Number : gpsToUtcS)(parseTime(String(time)));
  const times = [...new Set(rows.map((row) => row.time))].sort();
  if (times.length === 0) return;
  const events = await listEvents(session, toUtcS(times[0]) - 1, toUtcS(times[times.length - 1]) + widthS + 1);
  const marks = new Map(times.map((time) => [time, eventsAt(events, toUtcS(time), widthS)]));
  for (const row of rows) Object.assign(row, marks.get(row.time));
}

/** The same analysis, with the events added to every answer that has a `time`. Without `--bin` a time is an instant. */
export function withEvents<Shape extends z.ZodRawShape, Columns extends ColumnSpecs, Name extends string>(
  analysis: Analysis<Shape, Columns, Name>,
): Analysis<Shape, Columns & typeof EVENT_COLUMNS, Name> {
  return {
    ...analysis,
    columns: { ...analysis.columns, ...EVENT_COLUMNS },
    async compute(session, parameters) {
      const { names, rows } = await analysis.compute(session, parameters);
      if (!names.includes('time')) return { names, rows };
      const { timeScale, bin = 0 } = parameters as { timeScale: 'gps' | 'utc'; bin?: number };
      await annotate(session, rows as Row[], timeScale, bin);
      return { names: [...names, ...Object.keys(EVENT_COLUMNS)], rows };
    },
  };
}
