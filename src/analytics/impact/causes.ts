/** Asks what else explains the findings: a kind of receiver, or one station. */
import { groupBy } from '../../base/collections.js';
import { sampleAt, standsOut } from './calibration.js';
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

export interface Setting {
  design: Design;
  /** By station: day or night, or for a storm its magnetic zone. */
  regions: Map<string, string | undefined>;
  isSolar: boolean;
}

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

/** A fault shows in several rows and measures of its system. Each that has nothing left without it is put down to it. */
async function nameReceivers(rises: Answered[], setting: Setting): Promise<void> {
  for (const ofSystem of groupBy(rises, ({ question }) => question.group.system).values()) {
    const classes = ofSystem.flatMap((each) => receiverClassOf(each, setting) ?? []);
    const byVotes = [...groupBy(classes, ({ name }) => name).values()].sort((a, b) => b.length - a.length);
    for (const { question, finding } of ofSystem) {
      for (const same of byVotes) {
        const members = same.flatMap(({ stations }) => stations);
        if (!finding.affected.some((station) => members.includes(station))) continue;
        const stations = new Set([...question.stations].filter((station) => !members.includes(station)));
        const rest = await find({ ...question, stations });
        if (isRise(rest) && !rest.confinedTo) continue;
        finding.confinedTo = { cause: 'receiver', name: same[0].name };
        break;
      }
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
    if (2 * alone.length <= whole.length || isDisturbed) continue;
    for (const { question, finding } of led.filter((each) => each.finding.kind === 'local rise')) {
      const stations = new Set([...question.stations].filter((other) => other !== station));
      if (!finding.confinedTo && !isRise(await find({ ...question, stations }))) {
        finding.confinedTo = { cause: 'station', name: station };
      }
    }
  }
}

/** Sets `confinedTo` on the findings. */
export async function nameCauses(all: Answered[], setting: Setting): Promise<void> {
  const rises = all.filter(({ finding }) => isRise(finding));
  for (const { question } of rises) await question.scores.load(setting.design.stations.keys());
  await nameReceivers(rises, setting);
  await nameStations(rises);
}
