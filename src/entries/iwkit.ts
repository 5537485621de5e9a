import { dispatch } from '../cli/dispatch.js';
import { runProgram } from '../cli/program.js';

runProgram(dispatch);
