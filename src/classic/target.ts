import { IwkitError, isIwkitError } from '../common/errors.js';
import type { LegacyDriver, LegacyRange } from '../model/legacy.js';
import type { SettingName, SettingSelector, Settings } from '../model/settings.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { strerror } from '../native/system.js';
import type { Host } from './host.js';
import { byteText, bytesOf, type ByteText } from './output.js';
import type { QualityStyle } from './text/quality.js';
import { paddedName } from './text/values.js';

/**
 * The interface that a command was pointed at. As with the originals, one that is missing or not
 * wireless is no error in itself: each request to it fails, and each has its own way to say so.
 */
export class Target {
  /** The name as it opens a block of output. */
  readonly heading: ByteText;
  private range: Promise<LegacyRange | null> | undefined;

  constructor(
    readonly name: ByteText,
    readonly host: Host,
    private readonly opened: WirelessDevice | IwkitError,
  ) {
    this.heading = `${paddedName(name)}  `;
  }

  /** Throws what kept it from being opened. */
  get device(): WirelessDevice {
    if (isIwkitError(this.opened)) throw this.opened;
    return this.opened;
  }

  /** Why there is no device, if there is none. */
  get absence(): IwkitError | null {
    return isIwkitError(this.opened) ? this.opened : null;
  }

  get legacy(): LegacyDriver {
    const { legacy, name } = this.device;
    if (!legacy)
      throw new IwkitError('not-supported', `Only legacy drivers can do that, and ${name} has none.`);
    return legacy;
  }

  /** An ordinary user is asking an nl80211 card. */
  get unprivileged(): boolean {
    return this.backend === 'nl80211' && process.geteuid?.() !== 0;
  }

  /** For the requests at which the kernel looks at the caller first, and only then at the driver. */
  get privilegedLegacy(): LegacyDriver {
    if (this.unprivileged) throw new IwkitError('permission-denied', 'Only root may do that.');
    return this.legacy;
  }

  get backend(): WirelessDevice['backend'] | null {
    return isIwkitError(this.opened) ? null : this.opened.backend;
  }

  /** The answer, or the error in its place. */
  async attempt<Answer>(request: (device: WirelessDevice) => Promise<Answer>): Promise<Answer | IwkitError> {
    try {
      return await request(this.device);
    } catch (error) {
      if (isIwkitError(error) && error.code !== 'addon-unavailable') return error;
      throw error;
    }
  }

  /** The answer, or null if the request fails. */
  async ask<Answer>(request: (device: WirelessDevice) => Promise<Answer>): Promise<Answer | null> {
    const answer = await this.attempt(request);
    return isIwkitError(answer) ? null : answer;
  }

  get<Name extends SettingName>(name: Name, selector?: SettingSelector): Promise<Settings[Name] | null> {
    return this.ask((device) => device.get(name, selector));
  }

  /** A legacy driver's tables; null for one that has none, and on the other backends. */
  legacyRange(): Promise<LegacyRange | null> {
    return (this.range ??= this.ask(async ({ legacy }) => legacy?.range() ?? null));
  }

  async qualityStyle(): Promise<QualityStyle> {
    return { range: await this.legacyRange(), withNoise: this.backend === 'soft' };
  }

  /** The C library's words for an error. */
  reason(error: IwkitError): string {
    return strerror(error.errno);
  }

  /** Reports on stderr that the interface cannot do something, with the cause as a hint. */
  complain(text: string, cause?: IwkitError): void {
    this.host.err(`${this.heading}${text}\n\n`);
    if (cause) this.explain(cause);
  }

  explain({ message, hint }: IwkitError): void {
    this.host.hint(hint === undefined ? message : `${message} ${hint}`);
  }
}

export async function withTarget<Result>(
  host: Host,
  name: ByteText,
  use: (target: Target) => Promise<Result>,
): Promise<Result> {
  const opened = await host.open(bytesOf(name).toString()).catch((error: unknown) => {
    if (isIwkitError(error, 'no-such-device', 'not-wireless', 'no-wireless-support')) return error;
    throw error;
  });
  try {
    return await use(new Target(name, host, opened));
  } finally {
    if (!isIwkitError(opened)) opened.close();
  }
}

/** What a command does when no interface is named. Whatever each of them answers, its status is 0. */
export async function forEachTarget(host: Host, use: (target: Target) => Promise<unknown>): Promise<number> {
  let fault: IwkitError | undefined;
  for (const name of await host.interfaceNames()) {
    await withTarget(host, byteText(name), use).catch((error: unknown) => {
      // A missing addon must not hide the soft interfaces, which do without it.
      if (!isIwkitError(error)) throw error;
      fault ??= error;
    });
  }
  if (fault) throw fault;
  return 0;
}
