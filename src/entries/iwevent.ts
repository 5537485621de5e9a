import { iwevent } from '../classic/iwevent/iwevent.js';
import { runProgram } from '../classic/run.js';

runProgram('iwevent', iwevent);
