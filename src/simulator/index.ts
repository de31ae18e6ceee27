/** A seeded GNSS network that writes real RINEX files and knows its own truth. See docs/simulator.md. */
export { demoScenario } from './demo.js';
export { burstDepthDb } from './events.js';
export { writeNavigationFile, writeScenario, writeStationDay } from './files.js';
export type {
  Burst,
  ClockJump,
  FaultRates,
  Flare,
  FlexPower,
  Scenario,
  SimulatedEvent,
  Station,
  Storm,
} from './scenario.js';
export { trueSlantTecTecu, trueVerticalTecTecu } from './tec.js';
export type { BandTruth, BiasTruth, SatelliteTruth, SlipTruth, StationDayTruth } from './truth.js';
export { SIMULATOR_PROGRAM } from './writers/fields.js';
