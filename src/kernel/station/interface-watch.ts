/** Waiting for an interface to be up, and noticing when it no longer is. */
import { InterfaceState } from '../interface-state.js';
import type { Kernel } from '../kernel.js';
import { Links } from '../links.js';
import type { InterfaceId } from '../nl80211/interface.js';
import { requireUp } from '../nl80211/scan.js';

/** Rejects if the interface goes away first. */
export async function untilUp(kernel: Kernel, iface: InterfaceId, signal: AbortSignal): Promise<void> {
  let wake = (): void => undefined;
  const stop = onChange(iface, signal, () => wake());
  try {
    while (!signal.aborted && !new InterfaceState(kernel, iface).link().up)
      await new Promise<void>((resolve) => (wake = resolve));
    signal.throwIfAborted();
  } finally {
    stop();
  }
}

/** Runs `work`, and cuts it short with the true cause if the interface goes down or away, or its radio is blocked. */
export async function whileUp<Result>(
  kernel: Kernel,
  iface: InterfaceId,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const check = (): void => {
    try {
      outer.throwIfAborted();
      requireUp(kernel, iface);
    } catch (error) {
      controller.abort(error);
    }
  };
  const stop = onChange(iface, outer, check);
  try {
    controller.signal.throwIfAborted();
    return await work(controller.signal);
  } catch (error) {
    // The step that failed may have met the fall before we heard of it.
    check();
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    stop();
  }
}

/** Calls `check` now, at each change of the interface, and on abort, until the returned function is called. */
function onChange(iface: InterfaceId, signal: AbortSignal, check: () => void): () => void {
  const changes = new Links();
  changes.listen({
    onEvent: ({ index }) => {
      if (index === iface.index) check();
    },
    onOverrun: check,
  });
  signal.addEventListener('abort', check);
  check();
  return () => {
    signal.removeEventListener('abort', check);
    changes.close();
  };
}
