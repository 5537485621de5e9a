import { isIwkitError } from '../common/errors.js';
import { rawArguments } from '../common/raw-arguments.js';
import { interfaceNames, openDevice } from '../device/discovery.js';
import { failure, type Tool } from './host.js';
import { ClosedPipe, byteText, standardOutput } from './output.js';
import type { ToolName } from './usage.js';

/** What a shell reports of a program that SIGPIPE has ended. */
const BROKEN_PIPE_STATUS = 141;

/** Runs a classic command on this machine's interfaces and descriptors, and gives its exit status. */
export async function runTool(name: ToolName, tool: Tool, args: readonly Buffer[]): Promise<number> {
  const host = { ...standardOutput(), open: openDevice, interfaceNames };
  try {
    const status = await tool(args.map(byteText), host).catch((error: unknown) => {
      if (!isIwkitError(error)) throw error;
      // The originals could not fail in this way, so the message is our own.
      host.err(byteText(`${name}: ${error.message}\n${error.hint === undefined ? '' : `${error.hint}\n`}`));
      return failure();
    });
    host.flush();
    return status;
  } catch (error) {
    if (error instanceof ClosedPipe) return BROKEN_PIPE_STATUS;
    throw error;
  }
}

/** Runs a classic command as the whole of this process. */
export function runProgram(name: ToolName, tool: Tool): void {
  // All output is written by then, and an orderly end of Node would only take time.
  void runTool(name, tool, rawArguments()).then((status) => process.exit(status));
}
