export type PrivateType = 'none' | 'byte' | 'char' | 'int' | 'float' | 'addr';

export interface PrivateArguments {
  readonly type: PrivateType;
  readonly count: number;
  /** Exactly `count` values, and not up to that many. */
  readonly fixed: boolean;
}

export interface PrivateCommand {
  readonly name: string;
  readonly code: number;
  readonly takes: PrivateArguments;
  readonly returns: PrivateArguments;
  /** Where several commands share one request: its code, or null if the driver forgot to declare it. */
  readonly carrierCode?: number | null;
}

/** Numbers for `byte`, `int` and `float`, one buffer for `char`, MAC addresses for `addr`. */
export type PrivateValues = readonly (number | Buffer | string)[];

/** A driver's own commands, as `iwpriv` runs them. */
export interface PrivateCommands {
  list(): Promise<PrivateCommand[]>;
  run(name: string, values: PrivateValues, index?: number): Promise<PrivateValues>;
}
