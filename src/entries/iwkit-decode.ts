/**
 * `iwkit decode` in a bundle of its own. What a bundle loads on demand has its constants in variables, which
 * V8 cannot fold; here every import is static, and the receive chain runs a seventh faster for it.
 */
import { runProgram } from '../cli/program.js';
import Decode from '../commands/decode.js';

Decode.id = 'decode';
runProgram((words, options) => Decode.run(words.slice(1), options));
