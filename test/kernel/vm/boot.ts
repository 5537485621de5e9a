import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { PACKAGE_ROOT } from '../../../src/common/package-root.js';

const here = (name) => path.join(import.meta.dirname, name);
const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** The folder of the guest's kernel and RAM disk, built once for each state of what goes into them. */
function image() {
  const hash = createHash('sha256');
  for (const file of [here('build-image.sh'), here('init.sh'), '/lib/firmware/regulatory.db'])
    hash.update(readFileSync(file));
  const cache = process.env.XDG_CACHE_HOME ?? path.join(homedir(), '.cache');
  const folder = path.join(cache, 'iwkit-vm', hash.digest('hex').slice(0, 12));
  if (!existsSync(path.join(folder, 'initrd.cpio')))
    execFileSync('bash', [here('build-image.sh'), folder], { stdio: 'inherit' });
  return folder;
}

function startScript() {
  const programs = [path.join(PACKAGE_ROOT, 'bin'), path.dirname(process.execPath)].join(':');
  return `export OUT=/run/out TMPDIR=/run/tmp HOME=/run/tmp BASH_ENV=${quoted(here('helpers.sh'))}
    export PATH=${quoted(programs)}:/usr/sbin:/usr/bin:/sbin:/bin
    cd ${quoted(PACKAGE_ROOT)} && exec node ${quoted(here('agent.js'))}`;
}

function qemuArguments(imageFolder, outFolder, logFile) {
  return [
    ['-accel', 'tcg', '-cpu', 'max', '-smp', '2', '-m', '2048'],
    ['-nodefaults', '-display', 'none', '-no-reboot', '-nic', 'none', '-serial', `file:${logFile}`],
    ['-device', 'virtio-serial', '-chardev', 'stdio,id=agent', '-device', 'virtserialport,chardev=agent'],
    ['-virtfs', 'local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap'],
    ['-virtfs', `local,path=${outFolder},mount_tag=out,security_model=none`],
    ['-kernel', path.join(imageFolder, 'vmlinuz'), '-initrd', path.join(imageFolder, 'initrd.cpio')],
    // With programs at fixed addresses, QEMU can reuse the code that it has translated.
    ['-append', 'console=ttyS0 quiet panic=-1 mitigations=off norandmaps cryptomgr.notests'],
  ].flat();
}

/** Boots Linux with simulated radios, and relays between the test files and the agent in it. */
export default async function boot(project) {
  const folder = mkdtempSync(path.join(tmpdir(), 'iwkit-vm-'));
  const [outFolder, socketPath, logFile] = ['out', 'agent', 'console'].map((name) => path.join(folder, name));
  mkdirSync(outFolder);
  chmodSync(outFolder, 0o777);
  writeFileSync(path.join(outFolder, '.start'), startScript());

  // setpriv ends the guest with this process, however that ends.
  const command = [
    '--pdeathsig',
    'KILL',
    'qemu-system-x86_64',
    ...qemuArguments(image(), outFolder, logFile),
  ];
  const qemu = spawn('setpriv', command, { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(qemu, 'exit');
  const answers = createInterface(qemu.stdout);
  if (!(await Promise.race([once(answers, 'line'), ended.then(() => null)]))) {
    const log = existsSync(logFile) ? readFileSync(logFile, 'utf8') : 'Is qemu-system-x86 installed?';
    throw new Error(`The guest did not boot.\n${log}`);
  }

  const relay = createServer((client) => {
    const forward = (line) => client.write(`${line}\n`);
    answers.on('line', forward);
    client.on('close', () => answers.off('line', forward));
    createInterface(client)
      .on('line', (line) => qemu.stdin.write(`${line}\n`))
      .on('error', () => client.destroy());
    void ended.then(() => client.destroy());
  }).listen(socketPath);
  project.provide('guest', { socketPath, outFolder, logFile });

  return async () => {
    relay.close();
    qemu.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
}
