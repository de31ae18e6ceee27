/** Measures one event, or one window. A filter narrows the question, but must not hide the witnesses of a fault. */
import type { Session } from '../engine/session.js';
import type { ImpactParameters } from './design.js';
import { examine } from './examine.js';
import { TRACKING_MEASURES } from './measures.js';
import { report, type Impact } from './report.js';
import { isClaim } from './verdict.js';
import type { Subject } from './window.js';

const WHOLE_NETWORK = {
  ...{ station: [], receiver: [], minLatitude: undefined, maxLatitude: undefined },
  ...{ system: [], satellite: [], block: [], generation: [], band: [], signal: [] },
} satisfies Partial<ImpactParameters>;

function isNarrowed(parameters: ImpactParameters): boolean {
  const names = Object.keys(WHOLE_NETWORK) as (keyof typeof WHOLE_NETWORK)[];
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
