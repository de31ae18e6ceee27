/** Orbits broadcast as position, velocity and acceleration. */
import type { StateEphemeris } from './ephemeris.js';
import type { Trajectory } from './trajectory.js';

/** PZ-90 (GLONASS ICD 5.1, table 3.2). */
const GM_M3_S2 = 3.986004418e14;
const J2_TERM = 1.5 * 1.08262575e-3 * GM_M3_S2 * 6_378_136 ** 2;
const ROTATION_RAD_S = 7.292115e-5;

const STEP_S = 120;
/** Bounds the work for a time that is nowhere near the ephemeris. */
const MAX_STEPS = (7 * 86_400) / STEP_S;

/** x, y, z, vx, vy, vz. */
type State = number[];

const RUNGE_KUTTA_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
const RUNGE_KUTTA_ADVANCES = [0.5, 0.5, 1, 0];

/** One fourth-order Runge-Kutta step in the turning frame, with J2 and the broadcast lunisolar pull (ICD A.3.1.2). */
function advance(orbit: StateEphemeris, from: State, stepS: number): State {
  const to = from.slice();
  let [x, y, z, vx, vy, vz] = from;
  for (let stage = 0; stage < 4; stage++) {
    const r2 = x * x + y * y + z * z;
    const inverseR3 = 1 / (r2 * Math.sqrt(r2));
    const oblate = (J2_TERM * inverseR3) / r2;
    const pull = -GM_M3_S2 * inverseR3 - oblate * (1 - (5 * z * z) / r2);
    const ax = (pull + ROTATION_RAD_S * ROTATION_RAD_S) * x + 2 * ROTATION_RAD_S * vy + orbit.ax;
    const ay = (pull + ROTATION_RAD_S * ROTATION_RAD_S) * y - 2 * ROTATION_RAD_S * vx + orbit.ay;
    const az = (pull - 2 * oblate) * z + orbit.az;

    const weightS = RUNGE_KUTTA_WEIGHTS[stage] * stepS;
    to[0] += vx * weightS;
    to[1] += vy * weightS;
    to[2] += vz * weightS;
    to[3] += ax * weightS;
    to[4] += ay * weightS;
    to[5] += az * weightS;

    const aheadS = RUNGE_KUTTA_ADVANCES[stage] * stepS;
    x = from[0] + vx * aheadS;
    y = from[1] + vy * aheadS;
    z = from[2] + vz * aheadS;
    vx = from[3] + ax * aheadS;
    vy = from[4] + ay * aheadS;
    vz = from[5] + az * aheadS;
  }
  return to;
}

/** Whole steps from the reference time are kept, so results do not depend on the order of the calls. */
export function integratedTrajectory(orbit: StateEphemeris): Trajectory {
  const initial = [orbit.x, orbit.y, orbit.z, orbit.vx, orbit.vy, orbit.vz];
  const later = [initial];
  const earlier = [initial];
  return (gpsS, out, at) => {
    const ageS = gpsS - orbit.toeGpsS;
    const stepS = ageS < 0 ? -STEP_S : STEP_S;
    const steps = Math.floor(ageS / stepS);
    if (!(steps <= MAX_STEPS)) {
      out.fill(NaN, at, at + 3);
      return;
    }
    const states = ageS < 0 ? earlier : later;
    while (states.length <= steps) states.push(advance(orbit, states[states.length - 1], stepS));
    const state = advance(orbit, states[steps], ageS - steps * stepS);
    out[at] = state[0];
    out[at + 1] = state[1];
    out[at + 2] = state[2];
  };
}

/**
 * SBAS message type 9 is a second-order expansion meant for minutes, and some systems' accelerations are wrong: after an
 * hour it can be 200 km off. Integrating position and velocity alone agrees at first and stays within a few kilometres.
 */
export function sbasTrajectory(orbit: StateEphemeris): Trajectory {
  return integratedTrajectory({ ...orbit, ax: 0, ay: 0, az: 0 });
}
