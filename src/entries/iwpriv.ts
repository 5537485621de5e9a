import { iwpriv } from '../classic/iwpriv.js';
import { runProgram } from '../classic/run.js';

runProgram('iwpriv', iwpriv);
