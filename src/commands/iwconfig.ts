import { classicCommand } from '../cli/classic-command.js';

export default classicCommand('iwconfig');
