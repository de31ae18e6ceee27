/** Asks what else explains the findings: a kind of receiver, or one station. */
import { groupBy } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { localP, sampleAt, standsOut } from './calibration.js';
import type { Design } from './design.js';
import { findReceiverClass, type ReceiverClass, type Witness } from './equipment.js';
import { find, type Finding, type Question } from './findings.js';
import { ALL } from './groups.js';

export interface Answered {
  question: Question;
  finding: Finding;
  /** Of a magnetic zone, which is part of another row's stations. */
  isPart: boolean;
}

/** By system, the kinds of receiver that have a fault. The one that most rows point to is first. */
export type Faults = Map<string, ReceiverClass[]>;

export interface Setting {
  /** From the stations and signals that the question leaves out. */
  known: Faults;
  design: Design;
  /** By station: day or night, or for a storm its magnetic zone. */
  regions: Map<string, string | undefined>;
  isSolar: boolean;
}

/** One station in twenty stands out by chance, which must not be enough to make a class of two. */
const CLEAR_P = 0.01;

const isRise = ({ kind, confinedTo }: Finding): boolean =>
  (kind === 'rise' || kind === 'local rise') && confinedTo?.cause !== 'satellite';

/** Every station of the network at the finding's strongest tile, those outside its zone too. */
function witnessesOf({ question, finding }: Answered, { design, regions }: Setting, group = question.group): Witness[] {
  const { scores } = question;
  return scores
    .of(group)
    .flatMap((series) => sampleAt(series, finding.tile!, scores.tiles))
    .map((sample) => ({
      state: design.stations.get(sample.series.station)!,
      isAffected: standsOut(sample, scores.measure),
      isClear: localP(sample, scores.measure) <= CLEAR_P,
      region: regions.get(sample.series.station),
    }));
}

function receiverClassOf(answered: Answered, setting: Setting): ReceiverClass | undefined {
  const { system } = answered.question.group;
  const isUnnatural = (affected: Witness[]): boolean => {
    if (setting.isSolar) return affected.filter(({ region }) => region === 'night').length >= 2;
    // The ionosphere spares no system, and least of all GPS L2, which is tracked without its code.
    const ofGps = witnessesOf(answered, setting, { system: 'GPS', band: 'L2', generation: ALL });
    const spared = affected.filter(({ state }) => ofGps.some((gps) => gps.state === state && !gps.isAffected));
    return system !== 'GPS' && system !== ALL && spared.length > affected.length / 2;
  };
  return findReceiverClass(witnessesOf(answered, setting), isUnnatural);
}

function findFaults(rises: Answered[], setting: Setting): Faults {
  const faults = new Map(setting.known);
  for (const [system, ofSystem] of groupBy(rises, ({ question }) => question.group.system)) {
    const classes = ofSystem.flatMap((each) => receiverClassOf(each, setting) ?? []);
    const byVotes = [...groupBy(classes, ({ name }) => name).values()].sort((a, b) => b.length - a.length);
    const own = byVotes.map((same) => ({ name: same[0].name, stations: same.flatMap(({ stations }) => stations) }));
    if (own.length > 0) faults.set(system, [...(faults.get(system) ?? []), ...own]);
  }
  return faults;
}

/** A fault shows in several rows and measures of its system. Each that has nothing left without it is put down to it. */
async function nameReceivers(rises: Answered[], faults: Faults): Promise<void> {
  for (const { question, finding } of rises) {
    for (const { name, stations: members } of faults.get(question.group.system) ?? []) {
      const strays = finding.affected.filter((station) => !members.includes(station));
      const hits = finding.affected.length - strays.length;
      if (hits === 0) continue;
      const stations = new Set([...question.stations].filter((station) => !members.includes(station)));
      const rest = await find({ ...question, stations });
      // One other station's trouble at the same time is chance only beside several of these receivers.
      if (isRise(rest) && (!rest.confinedTo || (hits < MIN_STATIONS && strays.includes(rest.affected[0])))) continue;
      finding.confinedTo = { cause: 'receiver', name };
      break;
    }
  }
}

/**
 * A station that stands alone in most of the rows that it leads does so in the rest too, unless they hold without it:
 * among many rows a peer joins it by chance, and in its zone it may have no peers. ROTI above it speaks for the event.
 */
async function nameStations(rises: Answered[]): Promise<void> {
  for (const [station, led] of groupBy(rises, ({ finding }) => finding.affected[0])) {
    const whole = led.filter(({ isPart }) => !isPart);
    const alone = whole.filter(({ finding }) => finding.confinedTo?.cause === 'station');
    const isDisturbed = rises.some(({ finding }) => finding.measure === 'roti' && finding.affected.includes(station));
    // Its own zone may have no other station to deny it, and those elsewhere cannot.
    const isOfZone = led.some(({ finding, isPart }) => isPart && finding.measure === 'roti' && !finding.confinedTo);
    for (const { finding } of isOfZone ? alone : []) finding.confinedTo = undefined;
    if (2 * alone.length <= whole.length || isDisturbed) continue;
    for (const { question, finding } of led.filter((each) => each.finding.kind === 'local rise')) {
      const stations = new Set([...question.stations].filter((other) => other !== station));
      if (!finding.confinedTo && !isRise(await find({ ...question, stations }))) {
        finding.confinedTo = { cause: 'station', name: station };
      }
    }
  }
}

/** A generation's few satellites may show a weak rise on just one. Where the whole system has it, that one is not at fault. */
function acquitSatellites(all: Answered[]): void {
  const keyOf = ({ question: { group }, finding }: Answered): string =>
    `${group.system} ${group.band} ${finding.measure}`;
  const risen = new Set(all.filter(({ finding }) => finding.kind === 'rise' && !finding.confinedTo).map(keyOf));
  for (const each of all) {
    if (each.finding.confinedTo?.cause === 'satellite' && risen.has(keyOf(each)))
      Object.assign(each.finding, { kind: 'none', p: 1, confinedTo: undefined });
  }
}

/** Sets `confinedTo` on the findings. */
export async function nameCauses(all: Answered[], setting: Setting): Promise<Faults> {
  const rises = all.filter(({ finding }) => isRise(finding));
  for (const { question } of rises) await question.scores.load(setting.design.stations.keys());
  const faults = findFaults(rises, setting);
  await nameReceivers(rises, faults);
  await nameStations(rises);
  acquitSatellites(all);
  return faults;
}
