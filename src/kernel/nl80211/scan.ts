import { IwkitError } from '../../common/errors.js';
import type { Bss } from '../../model/scan.js';
import { hasErrno } from '../../native/system.js';
import { openKernel, type Kernel } from '../kernel.js';
import { interfaceGone } from '../links.js';
import { attr, type AttributeList } from '../netlink/attributes.js';
import { openKernelTransport } from '../netlink/transport.js';
import { blockOf } from '../sysfs.js';
import { readScan } from './bss.js';
import * as nl from './constants.generated.js';
import { getInterface, on, type InterfaceId } from './interface.js';
import { getWiphyOutline } from './wiphy.js';

/** Twice what the slowest three-band cards take. */
const SCAN_TIMEOUT_MS = 60_000;
/** How often a silent wait looks at the interface, and asks a busy radio again. */
const RECHECK_MS = 500;

export interface ScanRequest {
  /** Probes for this name in place of any. */
  readonly ssid?: Buffer;
  /** Only these channels. */
  readonly frequenciesMhz?: readonly number[];
  readonly signal?: AbortSignal;
}

/**
 * Scans, and gives all that the radio then remembers. A plain scan takes the results of one that is
 * already running; one for a name waits for its turn. An aborted scan gives what it had found by then.
 */
export async function scanNow(
  id: InterfaceId,
  request: ScanRequest = {},
  openTransport = openKernelTransport,
): Promise<Bss[]> {
  const kernel = openKernel(openTransport);
  try {
    await new Scan(kernel, id, request).run();
    requireUp(kernel, id);
    return readScan(kernel.nl80211, id);
  } finally {
    kernel.close();
  }
}

/** Throws unless the interface is up, with the reason why it is not. */
export function requireUp({ nl80211, links }: Kernel, id: InterfaceId): void {
  const link = links.find(id.index);
  if (link?.up) return;
  if (link === null) throw interfaceGone(id);
  const radio = getWiphyOutline(nl80211, id).name;
  const block = radio === null ? null : blockOf(radio);
  if (block === null)
    throw new IwkitError('interface-down', `${id.name} is down.`, {
      hint: `Run \`ip link set ${id.name} up\`.`,
    });
  const unblock = block === 'hardware' ? 'Turn its switch on' : 'Run `rfkill unblock wifi`';
  throw new IwkitError('radio-blocked', `The radio of ${id.name} is blocked in ${block}.`, {
    errno: 'ENETDOWN',
    hint: `${unblock}, then run \`ip link set ${id.name} up\`.`,
  });
}

class Scan {
  /**
   * `queued`: the radio is busy with something else. `accepted`: the kernel took our request, but the
   * events before its announcement are still about an earlier scan.
   */
  private state: 'queued' | 'accepted' | 'running' | 'done' = 'queued';
  private wasRefused = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly id: InterfaceId,
    private readonly request: ScanRequest,
  ) {}

  async run(): Promise<void> {
    const { wiphy } = getInterface(this.kernel.nl80211, this.id);
    const trigger = this.triggerAttributes();
    this.kernel.nl80211.listen(['scan'], {
      // One scan at a time is the radio's limit, whichever of its interfaces asks.
      onEvent: ({ command, attributes }) => attributes.u32(nl.ATTR_WIPHY) === wiphy && this.onEvent(command),
      onOverrun: () => this.state !== 'done' && (this.state = 'queued'),
    });

    const deadlineMs = performance.now() + SCAN_TIMEOUT_MS;
    while (this.state !== 'done') {
      if (this.request.signal?.aborted) this.giveUp(new IwkitError('aborted', 'The scan was cancelled.'));
      if (performance.now() > deadlineMs) this.giveUp(this.timedOut());
      if (this.state === 'queued') this.trigger(trigger);
      else requireUp(this.kernel, this.id);
      await this.nextChange();
    }
  }

  private triggerAttributes(): AttributeList {
    const { ssid = Buffer.alloc(0), frequenciesMhz } = this.request;
    // With no name at all, not even the empty one that stands for any, the radio would only listen.
    const canProbe = getWiphyOutline(this.kernel.nl80211, this.id).maxScanSsids > 0;
    const frequencies = frequenciesMhz?.map((frequencyMhz, index) => attr.u32(index + 1, frequencyMhz));
    return [
      on(this.id),
      canProbe && attr.nested(nl.ATTR_SCAN_SSIDS, [attr.bytes(1, ssid)]),
      frequencies && attr.nested(nl.ATTR_SCAN_FREQUENCIES, frequencies),
    ];
  }

  private trigger(attributes: AttributeList): void {
    try {
      this.kernel.nl80211.request(nl.CMD_TRIGGER_SCAN, attributes, `scan on ${this.id.name}`);
      this.state = 'accepted';
    } catch (error) {
      if (hasErrno(error, 'ENETDOWN')) requireUp(this.kernel, this.id);
      if (!hasErrno(error, 'EBUSY')) throw error;
      this.wasRefused = true;
    }
  }

  private onEvent(command: number): void {
    if (command === nl.CMD_TRIGGER_SCAN && this.state === 'accepted') this.state = 'running';
    if (command !== nl.CMD_NEW_SCAN_RESULTS && command !== nl.CMD_SCAN_ABORTED) return;
    const anyScanWillDo = !this.request.ssid && !this.request.frequenciesMhz;
    // The scan that we waited for can end while we ask again, and then our own has been accepted already.
    const wasWaiting = this.state === 'queued' || this.wasRefused;
    if (this.state === 'running' || (wasWaiting && anyScanWillDo)) this.state = 'done';
    this.wake?.();
  }

  private async nextChange(): Promise<void> {
    const { signal } = this.request;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, RECHECK_MS);
      signal?.addEventListener('abort', wake);
      this.wake = wake;
    });
  }

  /** Frees the radio for whoever comes next, if the scan is ours and the driver can stop one. */
  private giveUp(reason: IwkitError): never {
    try {
      if (this.state !== 'queued') this.kernel.nl80211.request(nl.CMD_ABORT_SCAN, [on(this.id)]);
    } catch {
      // It ends by itself.
    }
    throw reason;
  }

  private timedOut(): IwkitError {
    const limit = `${SCAN_TIMEOUT_MS / 1000} s`;
    return this.state === 'queued'
      ? new IwkitError('device-busy', `The radio of ${this.id.name} has been too busy to scan for ${limit}.`)
      : new IwkitError('timed-out', `The scan on ${this.id.name} has not ended after ${limit}.`, {
          errno: 'ETIME',
          hint: 'The driver or its firmware may be stuck: see dmesg.',
        });
  }
}
