import { main } from '../cli/main.js';
import { rawArguments } from '../common/raw-arguments.js';

void main(rawArguments());
