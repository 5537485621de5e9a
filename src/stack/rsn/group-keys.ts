import type { Random } from '../../common/random.js';
import type { GroupKey } from './key-data.js';
import { KEY_LENGTHS } from './key-suite.js';
import type { DataCipher, ManagementCipher, TemporalKey } from './terms.js';

/** The group keys of a BSS between one rekey and the next. */
export interface KeyGeneration {
  /** From 1 up. */
  readonly serial: number;
  readonly group: TemporalKey;
  readonly management: TemporalKey | null;
}

export interface GroupKeyOptions {
  readonly policy: { readonly groupCipher: DataCipher; readonly managementCipher: ManagementCipher | null };
  readonly random: Pick<Random, 'bytes'>;
  /** The last packet number that was sent under the group or management key in this slot. */
  readonly sentCounter: (index: number) => number;
}

/** Generations take turns in two slots each, so that stations hold the old key and the new side by side. */
const FIRST_GROUP_INDEX = 1;
const FIRST_MANAGEMENT_INDEX = 4;

/** An access point's group keys: those in use, and those that it is handing out to take their place. */
export class GroupKeys {
  active: KeyGeneration;
  next: KeyGeneration | null = null;

  constructor(private readonly options: GroupKeyOptions) {
    this.active = this.generate(1);
  }

  prepareNext(): void {
    this.next ??= this.generate(this.active.serial + 1);
  }

  activateNext(): void {
    this.active = this.next ?? this.active;
    this.next = null;
  }

  /** What a station still lacks, if the newest generation that it holds has this serial. */
  after(serial: number): KeyGeneration | undefined {
    return [this.active, this.next].find(
      (keys): keys is KeyGeneration => keys !== null && keys.serial > serial,
    );
  }

  /** A key as a handshake carries it. */
  export(key: TemporalKey): GroupKey {
    const isInUse = key === this.active.group || key === this.active.management;
    return { index: key.index, bytes: key.bytes, counter: isInUse ? this.options.sentCounter(key.index) : 0 };
  }

  private generate(serial: number): KeyGeneration {
    const { policy, random } = this.options;
    const key = (
      kind: TemporalKey['kind'],
      cipher: TemporalKey['cipher'],
      firstIndex: number,
    ): TemporalKey => ({
      kind,
      cipher,
      index: firstIndex + ((serial - 1) % 2),
      bytes: random.bytes(KEY_LENGTHS[cipher]!),
      receiveCounter: 0,
    });
    return {
      serial,
      group: key('group', policy.groupCipher, FIRST_GROUP_INDEX),
      management:
        policy.managementCipher && key('management', policy.managementCipher, FIRST_MANAGEMENT_INDEX),
    };
  }
}
