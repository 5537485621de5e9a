import type { Clock } from '../../common/clock.js';
import type { Random } from '../../common/random.js';
import { parseManagementFrame } from '../../ieee80211/management-frame.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import type { DataPath } from '../data-path.js';
import type { DataPathEvent } from '../link/host.js';
import type { RadioCard } from '../radio-card.js';
import type { RxFrame } from '../rx/rx-frame.js';
import { createMachine } from './create-machine.js';
import { Links } from './links.js';
import type { Machine, MlmeContext } from './machine.js';
import { Radio, mayInitiate } from './radio.js';
import type { Role, StackEvent } from './roles.js';
import { Scanner } from './scanner.js';

export interface MlmeOptions {
  readonly card: RadioCard;
  readonly data: DataPath;
  readonly clock: Clock;
  readonly random: Random;
  readonly domain: RegulatoryDomain;
  readonly emit: (event: StackEvent) => void;
}

/** What all roles share, and the machine of the present one. */
export class Mlme {
  readonly context: MlmeContext;
  role: Role | null = null;
  machine: Machine | null = null;

  constructor({ card, data, clock, random, domain, emit }: MlmeOptions) {
    const radio = new Radio(card, domain, (frame, options) =>
      data.sendManagement(frame, clock.nowMs(), options),
    );
    const scanner = new Scanner(radio, clock, {
      onAbsence: (away) => this.machine?.onAbsence?.(away),
      onScanDone: () => {
        emit({ type: 'scan-done' });
        this.machine?.onScanDone?.();
      },
    });
    const links = new Links({ radio, data, clock });
    this.context = { address: card.address, clock, random, radio, scanner, links, data, emit };
  }

  start(role: Role): void {
    const machine = createMachine(this.context, role);
    this.stop();
    this.context.data.settings.mode = role.mode;
    this.role = role;
    this.machine = machine;
    machine?.start();
  }

  stop(): void {
    const { scanner, links, data, radio } = this.context;
    scanner.interrupt();
    this.machine?.stop();
    this.role = this.machine = null;
    links.clear();
    data.reset();
    data.settings.bssid = null;
    data.settings.erpProtection = false;
    radio.leaveHome();
  }

  /** A role whose channel is no longer allowed starts anew, without a goodbye, or ends if it cannot. */
  setDomain(domain: RegulatoryDomain): void {
    const {
      role,
      context: { radio },
    } = this;
    radio.setDomain(domain);
    const channel = radio.channelAt(radio.home.frequencyMhz);
    const initiates = role?.mode === 'master' || role?.mode === 'ad-hoc';
    if (!role || !channel || (initiates ? mayInitiate(channel) : channel.allowed))
      return this.machine?.onRulesChanged?.();
    radio.settle({ frequencyMhz: null });
    this.stop();
    this.start(role);
  }

  onManagement(
    bytes: Buffer,
    { signalDbm, noiseDbm, nowMs, key }: RxFrame,
    frequencyMhz: number | null,
  ): void {
    const { data, scanner } = this.context;
    const frame = parseManagementFrame(bytes);
    if (typeof frame === 'string') return data.rxDrops.count(frame === 'short-body' ? frame : 'unknown-type');
    if (frame.type === 'beacon' || frame.type === 'probe-response')
      scanner.hear(frame, { nowMs, frequencyMhz, signalDbm, noiseDbm });
    this.machine?.onManagement?.(frame, { signalDbm, wasEncrypted: key !== null });
  }

  onDataEvent(event: DataPathEvent): void {
    const { emit } = this.context;
    if (event.type === 'spy-threshold') emit(event);
    if (event.type === 'michael-failure') {
      const { type, address, keyId, group } = event;
      emit({ type, address, keyId, group });
    }
    this.machine?.onDataEvent?.(event);
  }
}
