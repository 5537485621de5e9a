import { iwspy } from '../classic/iwspy.js';
import { runProgram } from '../classic/run.js';

runProgram('iwspy', iwspy);
