// Runs in the guest: takes scripts from the host as lines of JSON, and answers with what they printed.
import { spawn } from 'node:child_process';
import { closeSync, createReadStream, openSync, readFileSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';

const port = openSync(`/dev/${readdirSync('/sys/class/virtio-ports')[0]}`, 'r+');

function answer(message) {
  const line = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let sent = 0; sent < line.length;) sent += writeSync(port, line, sent);
}

function kill(target) {
  try {
    process.kill(target, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

function run({ id, script, timeoutMs, killOthers }) {
  // Every process of the guest, but for init and this one.
  if (killOthers) kill(-1);
  // Files, because a pipe would stay open until every daemon that the script starts has ended.
  const files = ['stdout', 'stderr'].map((name) => `/dev/.${id}.${name}`);
  const outputs = files.map((file) => openSync(file, 'a', 0o666));
  const child = spawn('bash', ['-c', script], { stdio: ['ignore', ...outputs], detached: true });
  outputs.forEach((output) => closeSync(output));
  const timer = setTimeout(() => kill(-child.pid), timeoutMs);
  child.on('exit', (status, signal) => {
    clearTimeout(timer);
    const [stdout, stderr] = files.map((file) => readFileSync(file, 'base64'));
    files.forEach((file) => rmSync(file));
    answer({ id, status: status ?? signal, stdout, stderr });
  });
}

createInterface(createReadStream('', { fd: port })).on('line', (line) => run(JSON.parse(line)));
answer({ ready: true });
