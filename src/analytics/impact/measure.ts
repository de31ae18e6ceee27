/** Measures one event, or one window. A filter narrows the question, but must not hide the witnesses of a fault. */
import { z } from 'zod';
import { filterFlags } from '../engine/dimensions.js';
import type { Session } from '../engine/session.js';
import type { ImpactParameters } from './design.js';
import { examine } from './examine.js';
import { TRACKING_MEASURES } from './measures.js';
import { report, type Impact } from './report.js';
import { isClaim } from './verdict.js';
import type { Subject } from './window.js';

/** Every dimension's filter that picks from a list, left empty, so that a new dimension is among them. */
const UNPICKED = Object.entries(z.object(filterFlags).parse({})).filter(([, value]) => Array.isArray(value));

const WHOLE_NETWORK: Partial<ImpactParameters> = {
  ...{ station: [], receiver: [], minLatitude: undefined, maxLatitude: undefined },
  ...Object.fromEntries(UNPICKED),
};

function isNarrowed(parameters: ImpactParameters): boolean {
  const names = Object.keys(WHOLE_NETWORK) as (keyof ImpactParameters)[];
  return names.some((name) => String(parameters[name] ?? '') !== '');
}

/** Undefined, with a note, if no station observed during the window. */
export async function measureImpact(
  session: Session,
  subject: Subject,
  parameters: ImpactParameters,
): Promise<Impact | undefined> {
  const examined = await examine(session, subject, parameters);
  if (!examined) return undefined;
  // Before any other examination, which replaces the session's tables.
  const impact = await report(examined, subject, parameters);
  const hasClaim = examined.judged.some(({ findings }) =>
    findings.some((finding) => isClaim(finding) && TRACKING_MEASURES.some((name) => name === finding.measure)),
  );
  if (!hasClaim || !isNarrowed(parameters)) return impact;

  const fixed = { ...subject, window: examined.design.window, hasFixedEnd: true };
  const whole = await session.quietly(() => examine(session, fixed, { ...parameters, ...WHOLE_NETWORK }));
  if (!whole?.faults.size) return impact;
  return report((await examine(session, subject, parameters, whole.faults))!, subject, parameters);
}
