import { iwconfig } from '../classic/iwconfig/iwconfig.js';
import { runProgram } from '../classic/run.js';

runProgram('iwconfig', iwconfig);
