/** The batch script of a job array. Each task takes one shard of the stations through every step. */
import { join } from 'node:path';
import { UsageError } from '../../base/errors.js';
import { PACKAGE_ROOT } from '../../base/package-root.js';

export interface Plan {
  /** Absolute, as are `paths`: every node sees the same file system. */
  lake: string;
  paths: string[];
  /** Flags for `fetch`; none for no such step. */
  fetch: string[];
  tec: boolean;
  shards: number;
  /** Slurm's own options by their long names, such as `partition`. */
  slurm: Record<string, string | undefined>;
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

export function stepsOf({ paths, fetch, tec }: Plan): Record<string, string[]> {
  return {
    ...(fetch.length > 0 && { fetch }),
    ...(paths.length > 0 && { ingest: paths }),
    // The solutions are kept in the lake; the rows are not needed here.
    ...(tec && { tec: ['--control', 'none', '--format', 'csv', '--out', '/dev/null'] }),
  };
}

function directive([name, value]: [string, string]): string {
  if (!/^[\w@:,.+&|-]+$/.test(value)) throw new UsageError(`--${name}: Slurm takes no such value as '${value}'.`);
  return `#SBATCH --${name}=${value}`;
}

export function batchScript(plan: Plan): string {
  const given = Object.entries(plan.slurm).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const program = [process.execPath, join(PACKAGE_ROOT, 'dist', 'cli', 'main.js')].map(quoted).join(' ');
  const steps = Object.entries(stepsOf(plan)).map(([name, words]) => `step ${[name, ...words].map(quoted).join(' ')}`);
  return `#!/bin/bash
#SBATCH --job-name=slipscope
#SBATCH --array=1-${plan.shards}
${given.map(directive).join('\n')}

# With a folder as its argument, the script notes each step's exit code there for \`slipscope cluster status\`.
notes=\${1:-}
worst=0
# Slurm starts a task afresh after a node fails or it is preempted.
[ -z "$notes" ] || : >"$notes/$SLURM_ARRAY_TASK_ID.steps"

step() {
  ${program} "$@" \\
    --lake ${quoted(plan.lake)} --shard "$SLURM_ARRAY_TASK_ID/${plan.shards}"
  local code=$?
  [ -z "$notes" ] || echo "$1 $code" >>"$notes/$SLURM_ARRAY_TASK_ID.steps"
  # 1 means that some files were refused and the rest stored.
  [ $code -le 1 ] || exit $code
  [ $code -eq 0 ] || worst=1
}

${steps.join('\n')}
exit $worst
`;
}
