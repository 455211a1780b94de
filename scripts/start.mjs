// `npm start`: installs and builds if need be, then is `ballast serve`.
// It serves in this process, and package.json runs it with `exec`, so the signals that npm passes on reach the server.
import { prepare } from './install-and-build.mjs';

prepare();
process.argv.splice(2, 0, 'serve');
await import('../dist/cli.js');
