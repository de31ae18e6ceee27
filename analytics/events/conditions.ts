/** Whether a day was quiet. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../session.js';
import { listEvents } from './catalogue.js';

export interface DayCondition {
  state: 'quiet' | 'disturbed' | 'unknown';
  why: string;
}

export async function dayConditions(session: Session, days: number[]): Promise<Map<number, DayCondition>> {
  const conditions = new Map<number, DayCondition>();
  for (const day of days) {
    const [event] = await listEvents(session, day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY);
    conditions.set(day, event ? { state: 'disturbed', why: event.id } : { state: 'unknown', why: 'no index data' });
  }
  return conditions;
}
