import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { needRoot, needTool } from './needs.js';
import { run } from './programs.js';

/** An empty network namespace that has no name, and ends with the test. */
export async function namespace(context) {
  needRoot(context);
  const holder = spawn(needTool(context, 'unshare'), ['--net', 'sh', '-c', 'echo ready; exec cat']);
  const end = async () => void (holder.kill() && (await once(holder, 'exit')));
  onTestFinished(end);
  await once(holder.stdout, 'data');

  const prefix = [needTool(context, 'nsenter'), `--net=/proc/${holder.pid}/ns/net`];
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const attempt = (script) => run(prefix[0], [prefix[1], 'sh', '-ec', script], { env });
  const must = async (script) => {
    const { status, stdout, stderr } = await attempt(script);
    expect(status, `${script}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  };
  return { pid: holder.pid, prefix, attempt, must, end };
}
