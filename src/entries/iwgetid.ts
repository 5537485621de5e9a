import { iwgetid } from '../classic/iwgetid.js';
import { runProgram } from '../classic/run.js';

runProgram('iwgetid', iwgetid);
