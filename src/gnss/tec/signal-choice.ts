/** Which of a satellite's signals measure TEC. */
import { groupBy } from '../../base/collections.js';
import { areFarApart } from '../combinations.js';
import { signalRank } from '../signals.js';
import { systemOf } from '../systems.js';

export type Mode = 'dual' | 'single';

export interface SignalCount {
  satellite: string;
  signal: string;
  frequencyHz: number;
  codes: number;
  phases: number;
}

/** RINEX 2 may give a carrier's phase and its only code under different signals: L1 with P1. */
export interface Choice<Signal> {
  phase: Signal;
  code: Signal;
}

/** A better-ranked signal gives way only to one with many more samples. */
const ENOUGH = 0.7;

function firstWithEnough<T>(items: T[], count: (item: T) => number): T | undefined {
  const most = Math.max(1, ...items.map(count));
  return items.find((item) => count(item) >= ENOUGH * most);
}

/** One carrier, or two with the higher frequency first; none if the satellite has too few. */
export function chooseSignals<Signal extends SignalCount>(signals: Signal[], mode: Mode): Choice<Signal>[] {
  const rank = ({ satellite, signal }: Signal): number => signalRank(systemOf(satellite), signal);
  const known = signals.filter(({ frequencyHz }) => frequencyHz > 0).sort((a, b) => rank(a) - rank(b));
  const carriers = [...groupBy(known, ({ frequencyHz }) => frequencyHz).values()].flatMap((own) => {
    const phase = firstWithEnough(own, ({ phases }) => phases);
    const code = phase && firstWithEnough([phase, ...own], ({ codes }) => codes);
    return phase && code ? [{ phase, code }] : [];
  });
  const hz = ({ phase }: Choice<Signal>): number => phase.frequencyHz;
  const options = carriers.flatMap((a, at) =>
    mode === 'single' ? [[a]] : carriers.slice(at + 1).flatMap((b) => (areFarApart(hz(a), hz(b)) ? [[a, b]] : [])),
  );
  const samples = (option: Choice<Signal>[]): number =>
    Math.min(...option.flatMap(({ phase, code }) => [phase.phases, code.codes]));
  return (firstWithEnough(options, samples) ?? []).sort((a, b) => hz(b) - hz(a));
}
