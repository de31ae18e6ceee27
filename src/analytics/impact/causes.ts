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

/** A station that is alone in its zone has no peers there. Its trouble is its own unless the ionosphere above it agrees. */
function nameStations(rises: Answered[]): void {
  const alone = rises.filter(({ isPart, finding }) => !isPart && finding.confinedTo?.cause === 'station');
  const isDisturbed = (station: string): boolean =>
    rises.some(({ finding: { measure, affected } }) => measure === 'roti' && affected.includes(station));
  for (const { finding, isPart } of rises) {
    const [station, ...others] = finding.affected;
    if (!isPart || finding.confinedTo || others.length > 0 || isDisturbed(station)) continue;
    finding.confinedTo = alone.find((each) => each.finding.confinedTo!.name === station)?.finding.confinedTo;
  }
}

/** Sets `confinedTo` on the findings. */
export async function nameCauses(all: Answered[], setting: Setting): Promise<void> {
  const rises = all.filter(({ finding }) => isRise(finding));
  for (const { question } of rises) await question.scores.load(setting.design.stations.keys());
  await nameReceivers(rises, setting);
  nameStations(rises);
}
