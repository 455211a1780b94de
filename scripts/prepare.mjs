// Installs and builds whatever is missing or out of date; with nothing to do, it takes a few milliseconds.
// --types also builds the declarations. --no-build only installs.
import { prepare } from './install-and-build.mjs';

prepare({ types: process.argv.includes('--types'), build: !process.argv.includes('--no-build') });
