import { main } from '../cli/main.js';
import { rawArguments } from '../common/raw-arguments.js';

/** An orderly end of Node waits for its compiler threads and frees the heap, which nobody needs. */
function exitIfAllIsWritten(): void {
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
}

// One more turn lets a write that has failed say so.
void main(rawArguments()).then(() => setImmediate(exitIfAllIsWritten));
