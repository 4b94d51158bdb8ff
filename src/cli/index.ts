#!/usr/bin/env node
import { failedTo } from './files.js';
import { run } from './program.js';
import { printError } from './terminal.js';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early, and that is no fault.
  if (error.code === 'EPIPE') process.exit();
  printError(failedTo('write standard output', error).message);
  process.exit(1);
});

run(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
