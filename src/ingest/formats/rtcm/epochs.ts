/** Gathers observation messages into epochs, with phases in cycles and loss-of-lock flags. */
import type { EcefM } from '../../../gnss/geodesy.js';
import type { Site } from '../../../gnss/observations/site.js';
import { frequencyHz, SPEED_OF_LIGHT_M_S } from '../../../gnss/signals.js';
import { systemOf } from '../../../gnss/systems.js';
import { dayOf, GPS_MINUS_BDT_S } from '../../../gnss/time.js';
import { hasMoved } from '../stream/collector.js';
import {
  epochAt,
  measurement,
  type DecoderOptions,
  type Losses,
  type Measurement,
  type StreamEvent,
} from '../stream/events.js';
import { LockTimes } from '../stream/lock-times.js';
import type { Cell, ObservationMessage } from './cell.js';

/** A legacy phase is moved by this much whenever it strays too far from the code for its field. */
const ROLLOVER_CYCLES = 1500;
const HALF_CYCLE_LLI = 2;

export class Epochs {
  private readonly locks = new LockTimes();
  private readonly legacyCycles = new Map<string, number>();
  private readonly told = new Map<string, number>();
  private open?: { gpsS: number; cells: Map<string, Cell>; messages: number; more: boolean };
  private usualMessages = Infinity;
  private doubtedEpochs = 0;
  private positionM?: EcefM;

  constructor(
    private readonly options: DecoderOptions,
    private readonly losses: Losses,
    /** GLONASS channels, which all of a stream's stations share. */
    private readonly channels: Map<string, number>,
  ) {}

  /** What was lost may belong to the open epoch or to the next. */
  noteDamage(): void {
    this.doubtedEpochs = this.open ? 2 : 1;
  }

  /** An empty message has said that no more follow. */
  noteEnd(): void {
    if (this.open) this.open.more = false;
  }

  /** The open epoch belongs to the place before a move. */
  describe(site: Partial<Site>): StreamEvent[] {
    const events = hasMoved({ positionM: this.positionM }, site) ? this.close() : [];
    this.positionM = site.positionM ?? this.positionM;
    return [...events, { site }];
  }

  /** An epoch ends when the next begins: streams with both kinds of message clear the "more" bit twice. */
  add(statedGpsS: number, { cells, more }: ObservationMessage): StreamEvent[] {
    // Before RTCM 3.2 was final, Trimble's NetR9 stamped BeiDou with GPS time.
    const isEarlyBeidou = cells[0].satellite[0] === 'C' && this.open?.more && this.isOpen(statedGpsS - GPS_MINUS_BDT_S);
    const gpsS = statedGpsS - (isEarlyBeidou ? GPS_MINUS_BDT_S : 0);
    const events = this.isOpen(gpsS) ? [] : this.close();
    const open = (this.open ??= { gpsS, cells: new Map<string, Cell>(), messages: 0, more });
    open.messages++;
    open.more = more;
    for (const cell of cells) {
      const key = cell.satellite + cell.signal;
      if (cell.glonassChannel !== undefined) this.channels.set(cell.satellite, cell.glonassChannel);
      if (cell.baseM === undefined || !open.cells.has(key)) open.cells.set(key, cell);
    }
    return events;
  }

  close(): StreamEvent[] {
    if (!this.open) return [];
    const { gpsS, cells, messages, more } = this.open;
    const complete = !((this.doubtedEpochs > 0 || more) && messages < this.usualMessages);
    this.doubtedEpochs = Math.max(0, this.doubtedEpochs - 1);
    this.usualMessages = messages;
    this.open = undefined;
    const events: StreamEvent[] = [];
    const measurements = [...cells].flatMap(([key, cell]) => this.measure(key, cell, gpsS, events) ?? []);
    return measurements.length > 0 ? [...events, { epoch: epochAt(gpsS, measurements, complete) }] : events;
  }

  wasOpenBefore(gpsS: number): boolean {
    return this.open !== undefined && this.open.gpsS < gpsS;
  }

  private isOpen(gpsS: number): boolean {
    return this.open !== undefined && Math.abs(gpsS - this.open.gpsS) < 5e-4;
  }

  private channelOf(satellite: string, gpsS: number, events: StreamEvent[]): number | undefined {
    const channel = this.channels.get(satellite) ?? this.options.glonassChannel?.(satellite, dayOf(gpsS));
    if (channel === undefined) this.losses.add(`phases of ${satellite} left out for want of its frequency channel`);
    else if (this.told.get(satellite) !== channel) {
      this.told.set(satellite, channel);
      events.push({ site: { glonassChannels: { [satellite]: channel } } });
    }
    return channel;
  }

  private measure(key: string, cell: Cell, gpsS: number, events: StreamEvent[]): Measurement | undefined {
    const { satellite, signal, baseM } = cell;
    const system = systemOf(satellite);
    const channel = system === 'R' ? this.channelOf(satellite, gpsS, events) : undefined;
    const cyclesPerM = frequencyHz(system, signal, channel) / SPEED_OF_LIGHT_M_S;
    let phase = cell.phaseM * cyclesPerM;
    const lost = !Number.isNaN(phase) && this.locks.lost(key, gpsS, cell.lock);
    if (baseM !== undefined && !Number.isNaN(phase)) {
      const beyondCode = phase - baseM * cyclesPerM;
      const before = (lost ? undefined : this.legacyCycles.get(key)) ?? beyondCode;
      const rolled = ROLLOVER_CYCLES * Math.round((before - beyondCode) / ROLLOVER_CYCLES);
      this.legacyCycles.set(key, beyondCode + rolled);
      phase += rolled;
    }
    const lli = Number(lost) | (cell.halfCycle ? HALF_CYCLE_LLI : 0);
    const doppler = -cell.rateMS * cyclesPerM;
    return measurement(satellite, signal, { code: cell.codeM, phase, doppler, snr: cell.snrDbHz, lli });
  }
}
