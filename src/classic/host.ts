import type { WirelessDevice } from '../model/wireless-device.js';
import type { ByteText, Output } from './output.js';

/** Where a classic command finds its interfaces, and where its output goes. */
export interface Host extends Output {
  open(name: string): Promise<WirelessDevice>;
  /** Every interface, wireless or not, in the kernel's order; soft ones follow. */
  interfaceNames(): Promise<string[]>;
}

/** Runs a command, and gives its exit status. */
export type Tool = (args: readonly ByteText[], host: Host) => Promise<number>;

/** The originals return -1 and its kin from `main`, of which the shell sees the low byte. */
export const failure = (code = 1): number => 256 - code;
