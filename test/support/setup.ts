// Tests are many short jobs in new threads, on which V8's defaults spend a fifth of the CPU optimising.
import { spareTheCompiler } from '../../src/base/compiler.js';

spareTheCompiler();
