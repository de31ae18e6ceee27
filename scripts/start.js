// `npm start` opens the demo; `npm start -- PATH...` opens the user's own files.
await import('./setup.js');

const given = process.argv.slice(2);
const SWITCHES = /^--(no-|force$|help$)|=/;
const hasPath = given.some(
  (word, at) => !word.startsWith('-') && (!given[at - 1]?.startsWith('--') || SWITCHES.test(given[at - 1])),
);

// npm runs scripts in the package's folder, but the paths are relative to where the user typed them.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, hasPath ? 'run' : 'demo');
await import('../dist/cli/main.js');
