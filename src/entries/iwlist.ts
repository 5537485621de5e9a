import { iwlist } from '../classic/iwlist/iwlist.js';
import { runProgram } from '../classic/run.js';

runProgram('iwlist', iwlist);
