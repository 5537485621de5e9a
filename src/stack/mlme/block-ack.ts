import type { Clock } from '../../common/clock.js';
import type { Action } from '../../ieee80211/action-frame.js';
import { ReasonCode, StatusCode } from '../../ieee80211/codes.js';
import { HeaderOffset, SEQUENCE_COUNT, SEQUENCE_SHIFT } from '../../ieee80211/mac-header.js';
import type { TxPacket } from '../tx/tx-packet.js';
import type { DataPath } from '../data-path.js';
import type { Peer } from '../link/peer.js';

type BlockAckAction = Extract<Action, { is: 'addba-request' | 'addba-response' | 'delba' }>;

export interface BlockAckOptions {
  readonly peer: Peer;
  readonly data: DataPath;
  readonly clock: Clock;
  /** Both ends have HT, and the card can do it. */
  readonly isPossible: boolean;
  readonly send: (action: Action) => void;
}

type Session =
  | { readonly is: 'wanted'; packets: number }
  | { readonly is: 'requested'; readonly token: number; readonly againAtMs: number }
  | { readonly is: 'refused'; readonly againAtMs: number }
  | { readonly is: 'agreed'; readonly window: number };

const MAX_WINDOW = 64;
/** TIDs above these belong to traffic streams, which WMM does not have. */
const USER_PRIORITIES = 8;
/** A TID that has carried this many packets is worth an agreement. */
const PACKETS_BEFORE_REQUEST = 16;
const AGAIN_AFTER_SILENCE_MS = 1000;
const AGAIN_AFTER_REFUSAL_MS = 60_000;
const TOKEN_COUNT = 255;

/** The block-ack agreements with one peer, in both directions (IEEE 802.11-2020, 11.5). */
export class BlockAckSessions {
  /** Those under which we send, by TID. The data path keeps the others. */
  private readonly sessions = new Map<number, Session>();
  private token = 0;

  constructor(private readonly options: BlockAckOptions) {}

  windowOf(tid: number): number {
    const session = this.sessions.get(tid);
    return session?.is === 'agreed' ? session.window : 0;
  }

  /** Asks only right after a delivery: the next frame is then the first that the peer has not seen. */
  onTransmitted({ priority: tid, mpdus: [mpdu] }: TxPacket): void {
    const { isPossible, clock, send } = this.options;
    let session = this.sessions.get(tid);
    if (!isPossible || !mpdu || session?.is === 'agreed') return;
    if (!session) this.sessions.set(tid, (session = { is: 'wanted', packets: 0 }));
    if (
      session.is === 'wanted' ? ++session.packets < PACKETS_BEFORE_REQUEST : clock.nowMs() < session.againAtMs
    )
      return;

    const token = (this.token = (this.token % TOKEN_COUNT) + 1);
    const startSequence =
      ((mpdu.readUInt16LE(HeaderOffset.sequenceControl) >> SEQUENCE_SHIFT) + 1) % SEQUENCE_COUNT;
    this.sessions.set(tid, { is: 'requested', token, againAtMs: clock.nowMs() + AGAIN_AFTER_SILENCE_MS });
    send({ is: 'addba-request', token, tid, bufferSize: MAX_WINDOW, amsdu: true, startSequence });
  }

  receive(action: BlockAckAction): void {
    const { peer, data, clock, isPossible, send } = this.options;
    const { tid } = action;
    if (action.is === 'delba') {
      if (action.initiator) data.stopReordering(peer.address, tid);
      else if (this.sessions.has(tid)) this.postpone(tid, clock.nowMs());
      return;
    }
    const window = Math.min(action.bufferSize || MAX_WINDOW, MAX_WINDOW);
    if (action.is === 'addba-request') {
      const accepts = isPossible && peer.authorized && tid < USER_PRIORITIES;
      if (accepts) data.startReordering(peer.address, tid, action.startSequence, window);
      const status = accepts ? StatusCode.success : StatusCode.requestDeclined;
      send({
        is: 'addba-response',
        token: action.token,
        status,
        tid,
        bufferSize: window,
        amsdu: action.amsdu,
      });
      return;
    }
    const session = this.sessions.get(tid);
    if (session?.is !== 'requested' || session.token !== action.token) return;
    if (action.status === StatusCode.success) this.sessions.set(tid, { is: 'agreed', window });
    else this.postpone(tid, clock.nowMs());
  }

  stopSending(): void {
    for (const [tid, { is }] of this.sessions)
      if (is === 'agreed' || is === 'requested')
        this.options.send({ is: 'delba', tid, initiator: true, reason: ReasonCode.endOfBlockAck });
    this.sessions.clear();
  }

  private postpone(tid: number, nowMs: number): void {
    this.sessions.set(tid, { is: 'refused', againAtMs: nowMs + AGAIN_AFTER_REFUSAL_MS });
  }
}
