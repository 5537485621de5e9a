import { IwkitError } from '../common/errors.js';
import { findRuntimeFolder } from '../common/runtime-folder.js';
import type { StreamListener, UnixSocket } from '../native/unix-socket.js';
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
    socket.close();
    throw new IwkitError(
      'protocol-mismatch',
      `The running service is from another version of iwkit (protocol ${greeting.protocol}, not ${PROTOCOL_VERSION}).`,
      { hint: `Stop it with \`kill ${greeting.pid}\`.` },
    );
  }

  private constructor(
    private readonly socket: UnixSocket,
    private readonly reader: MessageReader,
    readonly pid: number,
  ) {}

  host<Api>(name: string): HostCaller<Api> {
    return ((method, params, options) => this.call(`${name}.${method}`, params, options)) as HostCaller<Api>;
  }

  close(): void {
    this.end(new IwkitError('aborted', 'The connection to the iwkit service was closed.'));
  }

  /** The socket is listened to, and the watchdog runs, exactly while a call is open. */
  private async call(call: string, params: unknown, options: CallOptions = {}): Promise<unknown> {
    if (this.ending) throw this.ending;
    if (options.signal?.aborted) throw cancelled();
    const id = this.nextId++;
    this.socket.write(encodeMessage({ id, call, params }));
    const open = new OpenCall(options, (isCancelled) => this.forget(id, isCancelled));
    this.calls.set(id, open);
    if (this.calls.size === 1) {
      this.socket.listen(this.listener);
      this.watchdog = setInterval(this.onSilence, SILENCE_MS);
    }
    return open.answer;
  }

  private forget(id: number, isCancelled: boolean): void {
    if (isCancelled) this.socket.write(encodeMessage({ id, cancel: true }));
    this.calls.delete(id);
    if (this.calls.size > 0) return;
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    this.socket.pause();
  }

  private readonly listener: StreamListener = {
    onData: (chunk) => {
      this.probed = false;
      this.watchdog?.refresh();
      try {
        for (const reply of this.reader.read(chunk) as Iterable<Reply>)
          this.calls.get(reply.id)?.receive(reply);
      } catch (cause) {
        this.end(new IwkitError('bad-reply', 'The iwkit service sent a damaged reply.', { cause }));
      }
    },
    onEnd: () => this.end(serviceStopped()),
  };

  private readonly onSilence = (): void => {
    if (this.probed) this.end(serviceHangs());
    else this.socket.write(encodeMessage({ id: this.nextId++, call: 'service.status' }));
    this.probed = true;
  };

  private end(reason: IwkitError): void {
    this.ending ??= reason;
    this.socket.close();
    for (const call of this.calls.values()) call.fail(this.ending);
  }
}

function readGreeting(socket: UnixSocket, reader: MessageReader): Promise<Greeting | null> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => refuse(serviceHangs()), 2 * SILENCE_MS);
    const settle = (greeting: Greeting | null): void => {
      clearTimeout(timer);
      if (greeting === null) socket.close();
      else socket.pause();
      resolve(greeting);
    };
    const refuse = (error: IwkitError): void => {
      reject(error);
      settle(null);
    };
    socket.listen({
      onData(chunk) {
        try {
          for (const message of reader.read(chunk)) settle(message as Greeting);
        } catch (error) {
          refuse(error as IwkitError);
        }
      },
      onEnd: () => settle(null),
    });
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
