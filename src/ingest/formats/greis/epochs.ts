/** Gathers the messages between one [~~] and the next. Only their order ties them to a time and to satellites. */
import { satelliteName } from '../../../gnss/systems.js';
import type { Losses } from '../stream/events.js';
import { FIELDS, type FieldType } from './frame.js';
import type { RawEpoch } from './measurements.js';
import { slotOf, type Slot } from './satellites.js';

/** Faster than any two satellites' ranges part, in short pseudorange units a second: 2 km/s. */
const FASTEST_PARTING = 670_000;

export class Epochs {
  private usis: Buffer = Buffer.alloc(0);
  private slots: (Slot | undefined)[] = [];
  private open?: RawEpoch;
  private last?: RawEpoch;
  /** Damage has cut the open epoch short: what follows may belong to another. */
  private isCut = false;
  /** The damage may have taken an [SI]. */
  private doubtsSlots = false;

  constructor(private readonly losses: Losses) {}

  begin(ofDayS: number): void {
    this.open = { ofDayS, slots: [], arrays: new Map() };
    this.isCut = false;
  }

  noteDamage(): void {
    this.isCut = this.doubtsSlots = true;
  }

  /** [SI] */
  setSatellites(usis: Buffer): void {
    if (this.open?.arrays.size) this.isCut = true;
    this.doubtsSlots = false;
    if (usis.equals(this.usis)) return;
    // Two GLONASS satellites share a channel, but from opposite sides of the Earth, so one in view keeps its name.
    this.slots = [...usis].map((usi) => this.slots[this.usis.indexOf(usi)] ?? slotOf(usi));
    this.usis = Buffer.from(usis);
  }

  /** [NN] */
  setGlonassNumbers(numbers: Buffer): void {
    if (this.slots.filter((slot) => slot?.system === 'R').length !== numbers.length) return;
    let next = 0;
    this.slots = this.slots.map((slot) => {
      if (slot?.system !== 'R') return slot;
      const number = numbers[next++];
      return { ...slot, satellite: number >= 1 && number <= 32 ? satelliteName('R', number) : undefined };
    });
  }

  addArray(id: string, type: FieldType, body: Buffer): void {
    const { open, slots } = this;
    const { bytes, read } = FIELDS[type];
    if (open?.arrays.has(id)) this.noteDamage();
    if (!open || this.isCut) return;
    if (body.length !== bytes * slots.length) {
      return this.losses.add('messages left out for want of a matching [SI] list of satellites');
    }
    open.slots = slots;
    open.arrays.set(
      id,
      slots.map((_, at) => read(body, at * bytes)),
    );
  }

  /** An epoch that lacks messages is dropped whole, or its missing phases would count as slips. */
  close(): RawEpoch | undefined {
    const { open, last } = this;
    this.open = undefined;
    if (!open?.arrays.size) return undefined;
    const isShort = this.isCut && open.arrays.size < (last?.arrays.size ?? 0);
    if (!isShort && this.doubtsSlots && last && open.slots === last.slots && this.haveSwapped(last, open)) {
      [this.slots, this.usis] = [[], Buffer.alloc(0)];
    } else if (!isShort) {
      this.doubtsSlots &&= this.isCut;
      return (this.last = open);
    }
    this.losses.add('epochs left out as damaged or cut short');
    return undefined;
  }

  private haveSwapped(before: RawEpoch, now: RawEpoch): boolean {
    const ranges = ({ arrays }: RawEpoch): number[] => arrays.get('rc') ?? arrays.get('RC')?.map((s) => s * 1e11) ?? [];
    const [from, to] = [ranges(before), ranges(now)];
    const changes = to.map((range, at) => range - from[at]).filter(Number.isFinite);
    const spanS = Math.max(1, Math.abs(now.ofDayS - before.ofDayS));
    return Math.max(...changes) - Math.min(...changes) > FASTEST_PARTING * spanS;
  }
}
