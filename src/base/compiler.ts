/** Each worker thread optimises the same code again, which by V8's defaults is a fifth of a short command's CPU. */
import { setFlagsFromString } from 'node:v8';

/** Optimise only what stays hot, and in smaller units. */
const FLAGS = ['--interrupt-budget=600000', '--max-inlined-bytecode-size-cumulative=300', '--no-turbo-loop-peeling'];

/** Flags hold for the whole process, so the library leaves them alone. Those above are Node 20's; later ones differ. */
export function spareTheCompiler(): void {
  if (process.versions.v8.startsWith('11.3.')) for (const flag of FLAGS) setFlagsFromString(flag);
}
