/**
 * What a plug-in of the service is. Its calls are declared once, as an interface of plain functions:
 *
 *     export interface LampApi {
 *       dim(params: { percent: number }): void;
 *       changes(params: object): AsyncIterableIterator<number>;
 *     }
 *
 * The host implements `Host<LampApi>`, and clients call `client.host<LampApi>('lamp')('dim', …)`.
 * Parameters and results are JSON values, Buffers and bigints; an async iterator becomes a stream.
 */
import type { SoftInterface } from '../model/soft-interface.js';

export type ParamsOf<Call> = Call extends (params: infer Params) => unknown ? Params : never;
export type ResultOf<Call> = Call extends (params: never) => infer Result ? Result : never;

export interface Method<Params, Result> {
  /** A zod schema: nothing reaches `run` unchecked. */
  readonly params: { parse(value: unknown): Params };
  /** `signal` aborts when the client cancels or goes away, or the service stops. */
  run(params: Params, signal: AbortSignal): Result | Promise<Result>;
}

export interface Host<Api = Record<string, (params: unknown) => unknown>> {
  readonly methods: { readonly [Name in keyof Api]: Method<ParamsOf<Api[Name]>, ResultOf<Api[Name]>> };
  /** The service is stopping: leave the machine as the host found it. It has five seconds. */
  close?(): void | Promise<void>;
}

export interface HostContext {
  /** Keeps the service running, until the function that it returns is called. */
  hold(): () => void;
  /** Shows an interface to every command, and holds the service, until the returned function is called. */
  publish(device: SoftInterface): () => void;
  /** Every published interface, by name. */
  readonly interfaces: ReadonlyMap<string, SoftInterface>;
  /** Notes a failure that no client is waiting to hear of, in service.log. Never give it a secret. */
  log(line: string): void;
}

/** A host's module. It is loaded, and `createHost` called, when the first call for it arrives. */
export interface HostModule {
  createHost(context: HostContext): Host;
}
