import { appendFileSync, renameSync, statSync } from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IwkitError, isIwkitError } from '../common/errors.js';
import type { SoftInterface } from '../model/soft-interface.js';
import type { ServiceApi } from './client.js';
import { Connection, type Dispatcher } from './connection.js';
import type { Host, HostContext, Method } from './host.js';
import type { HostLoaders } from './hosts/index.js';
import { takeSeat } from './listener.js';

/** How long a service that hosts nothing waits for its first client, or for a silent one to speak. */
const PATIENCE_MS = 5000;
const HOST_CLOSE_TIMEOUT_MS = 5000;
const MAX_LOG_BYTES = 1024 * 1024;

/** The background process: it serves the calls of its hosts for as long as one of them holds it. */
export class Service implements Dispatcher {
  private readonly interfaces = new Map<string, SoftInterface>();
  private readonly hosts = new Map<string, Promise<Host>>();
  private readonly connections = new Set<Connection>();
  private holds = 0;
  private patience: NodeJS.Timeout | undefined;
  private leaveSeat: (() => void) | null = null;
  private stopping: Promise<void> | undefined;

  constructor(
    private readonly runtimeFolder: string,
    private readonly loaders: HostLoaders,
    private readonly onStopped: () => void,
  ) {}

  /** False if another service has the seat. */
  async start(): Promise<boolean> {
    this.leaveSeat = await takeSeat(this.runtimeFolder, {
      onConnection: (socket) => this.accept(socket),
      onUnreachable: () => void this.stop(),
    });
    if (this.leaveSeat) this.stopUnlessNeededSoon();
    return this.leaveSeat !== null;
  }

  stop(): Promise<void> {
    // Deferred, so that `stopping` is set by the time that closing a host releases its holds.
    return (this.stopping ??= Promise.resolve().then(() => this.shutDown()));
  }

  hold(): () => void {
    this.holds++;
    clearTimeout(this.patience);
    let held = true;
    return () => {
      if (held) this.holds--;
      held = false;
      this.stopIfIdle();
    };
  }

  async dispatch(call: string, params: unknown, signal: AbortSignal): Promise<unknown> {
    // This call holds the service too.
    if (call === 'service.status') return { busy: this.holds > 1 } satisfies ReturnType<ServiceApi['status']>;
    const method = await this.find(call);
    const checked = checkParams(call, method, params);
    try {
      return await method.run(checked, signal);
    } catch (error) {
      if (!isIwkitError(error) && !signal.aborted) this.log(`${call} failed: ${describe(error)}`);
      throw error;
    }
  }

  log(line: string): void {
    const file = path.join(this.runtimeFolder, 'service.log');
    try {
      appendFileSync(file, `${new Date().toISOString()} [${process.pid}] ${line}\n`, { mode: 0o600 });
      if (statSync(file).size > MAX_LOG_BYTES) renameSync(file, `${file}.old`);
    } catch {
      // There is nowhere left to report that.
    }
  }

  private accept(socket: Socket): void {
    // Without a greeting, the client takes the service for gone, and starts another if it needs one.
    if (this.stopping) return void socket.destroy();
    const connection = new Connection(socket, this);
    this.connections.add(connection);
    this.stopIfIdle();
    socket.once('close', () => {
      this.connections.delete(connection);
      // One that never called was a rival service looking for a free seat, not the client we wait for.
      if (socket.bytesRead > 0) this.stopIfIdle();
    });
  }

  private stopIfIdle(): void {
    if (this.holds > 0 || this.stopping) return;
    if (this.connections.size === 0) void this.stop();
    else this.stopUnlessNeededSoon();
  }

  private stopUnlessNeededSoon(): void {
    clearTimeout(this.patience);
    this.patience = setTimeout(() => void this.stop(), PATIENCE_MS);
  }

  private async find(call: string): Promise<Method<unknown, unknown>> {
    const [, hostName = '', methodName = ''] = /^([\w-]+)\.(\w+)$/.exec(call) ?? [];
    const load = own(this.loaders, hostName);
    if (load && !this.hosts.has(hostName))
      this.hosts.set(
        hostName,
        load().then((module) => module.createHost(this.context())),
      );
    const host = await this.hosts.get(hostName);
    const method = host && own(host.methods, methodName);
    if (method) return method;
    throw new IwkitError('protocol-mismatch', 'The running iwkit service does not know this call.', {
      hint: `It may be from another version of iwkit: stop it with \`kill ${process.pid}\`.`,
    });
  }

  private context(): HostContext {
    return {
      interfaces: this.interfaces,
      hold: () => this.hold(),
      publish: (device) => this.publish(device),
      log: (line) => this.log(line),
    };
  }

  private publish(device: SoftInterface): () => void {
    const { name } = device;
    if (this.interfaces.has(name))
      throw new IwkitError('already-running', `There is a soft interface called ${name} already.`);
    this.interfaces.set(name, device);
    const release = this.hold();
    return () => {
      if (this.interfaces.get(name) === device) this.interfaces.delete(name);
      release();
    };
  }

  /** The seat is kept to the end, so that the next service finds every card and name free. */
  private async shutDown(): Promise<void> {
    clearTimeout(this.patience);
    for (const connection of this.connections) connection.close();
    const closings = [...this.hosts].map(async ([name, host]) => {
      try {
        await (await host).close?.();
      } catch (error) {
        this.log(`Closing the host ${name} failed: ${describe(error)}`);
      }
    });
    await Promise.race([Promise.all(closings), sleep(HOST_CLOSE_TIMEOUT_MS, null, { ref: false })]);
    this.leaveSeat?.();
    this.onStopped();
  }
}

/** A client chooses `key`, and must not reach `constructor` or `__proto__` with it. */
function own<Value>(table: Readonly<Record<string, Value>>, key: string): Value | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

function checkParams(call: string, method: Method<unknown, unknown>, params: unknown): unknown {
  try {
    return method.params.parse(params ?? {});
  } catch (error) {
    const [issue] = (error as { issues?: { path: PropertyKey[]; message: string }[] }).issues ?? [];
    if (issue === undefined) throw error;
    const place = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
    throw new IwkitError('invalid-argument', `A wrong value was given to ${call}. ${place}${issue.message}.`);
  }
}

export function describe(error: unknown): string {
  return (error instanceof Error && error.stack) || String(error);
}
