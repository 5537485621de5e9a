import type { Socket } from 'node:net';
import { IwkitError } from '../common/errors.js';
import { findRuntimeFolder } from '../common/runtime-folder.js';
import type { ParamsOf, ResultOf } from './host.js';
import { OpenCall, cancelled, type CallOptions } from './open-call.js';
import { MessageReader, PROTOCOL_VERSION, encodeMessage, type Greeting, type Reply } from './protocol.js';
import { dialSeat, ownSeat } from './seat.js';

/** After this long without a word the client asks for a sign of life, and after twice that gives up. */
const SILENCE_MS = 10_000;

export type HostCaller<Api> = <Name extends keyof Api & string>(
  method: Name,
  params: ParamsOf<Api[Name]>,
  options?: CallOptions,
) => Promise<ResultOf<Api[Name]>>;

/** The calls that the service answers itself. */
export interface ServiceApi {
  /** `busy`: something is hosted, so the service will outlast its clients. */
  status(params: object): { readonly busy: boolean };
}

/** The service of this runtime folder and network namespace, or null if none runs. It starts none. */
export async function connectToService(): Promise<ServiceClient | null> {
  const folder = findRuntimeFolder();
  return folder === null ? null : ServiceClient.connect(ownSeat(folder));
}

/** A connection to the service. It keeps the process alive only while a call or a stream is open. */
export class ServiceClient {
  private readonly calls = new Map<number, OpenCall>();
  private nextId = 1;
  private ending: IwkitError | undefined;
  private watchdog: NodeJS.Timeout | undefined;
  private probed = false;

  /** Null also when the service was on its way out. */
  static async connect(seat: string): Promise<ServiceClient | null> {
    const socket = await dialSeat(seat);
    if (socket === null) return null;
    const reader = new MessageReader();
    const greeting = await readGreeting(socket, reader);
    if (greeting === null) return null;
    if (greeting.protocol === PROTOCOL_VERSION) return new ServiceClient(socket, reader, greeting.pid);
    socket.destroy();
    throw new IwkitError(
      'protocol-mismatch',
      `The running service is from another version of iwkit (protocol ${greeting.protocol}, not ${PROTOCOL_VERSION}).`,
      { hint: `Stop it with \`kill ${greeting.pid}\`.` },
    );
  }

  private constructor(
    private readonly socket: Socket,
    reader: MessageReader,
    readonly pid: number,
  ) {
    socket.on('data', (chunk) => {
      this.probed = false;
      this.watchdog?.refresh();
      try {
        for (const reply of reader.read(chunk) as Iterable<Reply>) this.calls.get(reply.id)?.receive(reply);
      } catch (cause) {
        this.end(new IwkitError('bad-reply', 'The iwkit service sent a damaged reply.', { cause }));
      }
    });
    socket.on('close', () => this.end(serviceStopped()));
    socket.unref();
  }

  host<Api>(name: string): HostCaller<Api> {
    return ((method, params, options) => this.call(`${name}.${method}`, params, options)) as HostCaller<Api>;
  }

  close(): void {
    this.end(new IwkitError('aborted', 'The connection to the iwkit service was closed.'));
  }

  /** The watchdog is what keeps the process alive, and it runs exactly while a call is open. */
  private async call(call: string, params: unknown, options: CallOptions = {}): Promise<unknown> {
    if (this.ending) throw this.ending;
    if (options.signal?.aborted) throw cancelled();
    const id = this.nextId++;
    this.socket.write(encodeMessage({ id, call, params }));
    const open = new OpenCall(options, (isCancelled) => this.forget(id, isCancelled));
    this.calls.set(id, open);
    this.watchdog ??= setInterval(this.onSilence, SILENCE_MS);
    return open.answer;
  }

  private forget(id: number, isCancelled: boolean): void {
    if (isCancelled) this.socket.write(encodeMessage({ id, cancel: true }));
    this.calls.delete(id);
    if (this.calls.size > 0) return;
    clearInterval(this.watchdog);
    this.watchdog = undefined;
  }

  private readonly onSilence = (): void => {
    if (this.probed) this.end(serviceHangs());
    else this.socket.write(encodeMessage({ id: this.nextId++, call: 'service.status' }));
    this.probed = true;
  };

  private end(reason: IwkitError): void {
    this.ending ??= reason;
    this.socket.destroy();
    for (const call of this.calls.values()) call.fail(this.ending);
  }
}

function readGreeting(socket: Socket, reader: MessageReader): Promise<Greeting | null> {
  return new Promise((resolve, reject) => {
    const refuse = (error: IwkitError): void => {
      reject(error);
      socket.destroy();
    };
    const timer = setTimeout(() => refuse(serviceHangs()), 2 * SILENCE_MS);
    const settle = (greeting: Greeting | null): void => {
      clearTimeout(timer);
      socket.off('data', onData);
      resolve(greeting);
    };
    const onData = (chunk: Buffer): void => {
      try {
        for (const message of reader.read(chunk)) settle(message as Greeting);
      } catch (error) {
        refuse(error as IwkitError);
      }
    };
    socket.on('data', onData).once('close', () => settle(null));
  });
}

function serviceStopped(): IwkitError {
  return new IwkitError('service-failed', 'The iwkit service has stopped, and with it all that it hosted.', {
    hint: 'Start again with `iwkit sim start`, `iwkit attach` or `iwkit join`.',
  });
}

function serviceHangs(): IwkitError {
  return new IwkitError('timed-out', 'The iwkit service does not answer.', {
    hint: 'Its socket in the runtime folder is named after its process id: continue or end that process.',
  });
}
