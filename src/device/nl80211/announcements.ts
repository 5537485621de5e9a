/**
 * Wireless Extensions told every listener of a new ESSID, frequency or key. The kernel does not hear of
 * ours, so the latest few go into a record, which the listeners read.
 */
import { isIwkitError } from '../../common/errors.js';
import { channelFrequencyMhz } from '../../ieee80211/channel.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import { recall, remember, whileLocked, type Owner, type RecordKind } from '../../kernel/remembered/files.js';
import { bytes, check, count, fields, hex, list, number, optional } from '../../kernel/remembered/json.js';
import type { SettingChange, WirelessEvent } from '../../model/events.js';

const KEPT = 16;
/** IW_ENCODING_TOKEN_MAX */
const MAX_KEY_BYTES = 64;
const KEY_FLAGS = ['open', 'restricted', 'temporary'] as const;

type Announcement = Extract<SettingChange, { name: 'essid' | 'frequency' | 'key' }>;

interface Announcements {
  /** How many there have ever been. */
  readonly total: number;
  readonly latest: readonly Announcement[];
}

export const ANNOUNCEMENTS: RecordKind<Announcements> = {
  name: 'announcements',
  secret: false,
  empty: { total: 0, latest: [] },
  encode: ({ total, latest }) => ({ total, latest: latest.map(encode) }),
  decode: (json) => ({
    total: count(fields(json).total),
    latest: list(fields(json).latest, KEPT).map(decode),
  }),
};

/** The change has been made, so nothing that goes wrong here may fail it. */
export async function announce(state: InterfaceState, change: SettingChange): Promise<void> {
  if (change.name !== 'essid' && change.name !== 'frequency' && change.name !== 'key') return;
  try {
    await whileLocked(() => {
      const { total, latest } = recall(ANNOUNCEMENTS, state.iface());
      remember(ANNOUNCEMENTS, state.iface(), { total: total + 1, latest: [...latest, change].slice(-KEPT) });
    });
  } catch (error) {
    if (!isIwkitError(error)) throw error;
  }
}

/** Each call of the result gives what has been announced since the one before. */
export function followAnnouncements(owner: Owner): () => WirelessEvent[] {
  let seen = recall(ANNOUNCEMENTS, owner).total;
  return () => {
    const { total, latest } = recall(ANNOUNCEMENTS, owner);
    const news = total - seen;
    seen = total;
    if (news <= 0) return [];
    return news > latest.length ? [{ type: 'overrun' }, ...latest] : latest.slice(-news);
  };
}

/** Anybody can read the record, so of a key it has only the length. */
function encode({ name, value }: Announcement): unknown {
  switch (name) {
    case 'essid':
      return { name, ssid: value.enabled ? hex(value.ssid) : null };
    case 'frequency': {
      const { channel = 0, frequencyMhz = channel > 0 ? channelFrequencyMhz(channel) : null, fixed } = value;
      return { name, frequencyMhz, fixed };
    }
    case 'key': {
      const { enabled, index, flags = [] } = value;
      return {
        name,
        enabled,
        index,
        length: Math.min(value.bytes?.length ?? 0, MAX_KEY_BYTES),
        flags: [...new Set(flags)],
      };
    }
  }
}

function decode(json: unknown): Announcement {
  const { name, ssid, frequencyMhz, fixed, enabled, index, length, flags } = fields(json);
  const type = 'setting';
  if (name === 'essid')
    return { type, name, value: { enabled: ssid !== null, ssid: optional(ssid, bytes) ?? Buffer.alloc(0) } };
  if (name === 'frequency')
    return {
      type,
      name,
      value: { frequencyMhz: optional(frequencyMhz, number) ?? undefined, fixed: fixed === true },
    };
  const value = {
    enabled: enabled === true,
    index: count(index),
    bytes: length === 0 ? null : Buffer.alloc(check(count(length), count(length) <= MAX_KEY_BYTES)),
    withheld: true,
    flags: KEY_FLAGS.filter((flag) => list(flags, KEY_FLAGS.length).includes(flag)),
  };
  return { type, name: check('key', name === 'key'), value };
}
