import { Alarm } from '../../../common/clock.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode } from '../../../ieee80211/codes.js';
import { buildNullFrame } from '../../../ieee80211/null-frame.js';
import type { Link, LinkTerms } from '../links.js';
import type { MlmeContext } from '../machine.js';

export interface Member {
  readonly associationId: number;
  readonly link: Link;
  /** Its port has been opened, and listeners have been told. */
  hasJoined: boolean;
  /** The roll calls in a row that have found no sign of life. */
  silences: number;
}

const ROLL_CALL_MS = 30_000;
/** A silent station is sent a frame to acknowledge at each roll call, this many times. */
const MAX_SILENCES = 4;

/** The stations that are associated with an access point. */
export class Members {
  private readonly members = new Map<MacAddress, Member>();
  private readonly alarm: Alarm;

  constructor(
    private readonly context: MlmeContext,
    private readonly expel: (station: MacAddress, reason: number) => void,
  ) {
    this.alarm = new Alarm(context.clock);
  }

  get size(): number {
    return this.members.size;
  }

  get(station: MacAddress): Member | undefined {
    return this.members.get(station);
  }

  all(): Member[] {
    return [...this.members.values()];
  }

  add(station: MacAddress, terms: LinkTerms): Member {
    const taken = new Set(this.all().map(({ associationId }) => associationId));
    let associationId = 1;
    while (taken.has(associationId)) associationId++;
    const member = {
      associationId,
      link: this.context.links.add(station, terms),
      hasJoined: false,
      silences: 0,
    };
    this.members.set(station, member);
    if (!this.alarm.isSet) this.alarm.set(ROLL_CALL_MS, () => this.rollCall());
    return member;
  }

  authorize(station: MacAddress): void {
    const member = this.members.get(station);
    if (!member) return;
    member.hasJoined = member.link.peer.authorized = true;
    this.context.emit({ type: 'station-joined', address: station });
  }

  remove(station: MacAddress): void {
    if (this.members.get(station)?.hasJoined) this.context.emit({ type: 'station-left', address: station });
    this.members.delete(station);
    this.context.links.remove(station);
    if (this.members.size === 0) this.alarm.clear();
  }

  /** Finds the stations that have gone without a word. */
  private rollCall(): void {
    const { address: transmitter, radio, clock } = this.context;
    this.alarm.set(ROLL_CALL_MS, () => this.rollCall());
    for (const [receiver, member] of this.members) {
      const { link } = member;
      const wasHeard = clock.nowMs() - (link.peer.signal.lastHeardMs ?? -Infinity) < ROLL_CALL_MS;
      member.silences = wasHeard || link.hasAcknowledged ? 0 : member.silences + 1;
      link.hasAcknowledged = false;
      if (member.silences > MAX_SILENCES) this.expel(receiver, ReasonCode.inactivity);
      else if (member.silences > 0)
        radio.sendHeader(receiver, buildNullFrame({ receiver, transmitter, direction: 'fromAccessPoint' }));
    }
  }
}
