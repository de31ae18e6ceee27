#!/usr/bin/env node
import { CommanderError } from 'commander';
import { spareTheCompiler } from '../base/compiler.js';
import { messageOf, UsageError } from '../base/errors.js';
import { createProgram } from './program.js';
import { joinSpacedLists } from './spaced-lists.js';
import { EXIT, tell } from './terminal.js';

spareTheCompiler();

// `slipscope … | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') tell(`error: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : EXIT.failed);
});

try {
  const program = createProgram();
  await program.parseAsync(joinSpacedLists(program, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  else {
    tell(`error: ${process.env.SLIPSCOPE_DEBUG && error instanceof Error ? error.stack : messageOf(error)}`);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.failed;
  }
}
