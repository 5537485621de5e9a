import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scanCapture } from '../../src/capture/scan-capture.js';
import { bin, capped, run, scratchFolder } from '../support/programs.js';
import { pcapHeader, pcapRecords } from './containers.js';
import { PASSPHRASE, StagedNetwork, datagram } from './staged-network.js';

/** `count` copies of a frame, in each of which the addresses at `offsets` are new. */
function flood(frame, count, offsets) {
  const record = pcapRecords([frame]);
  const records = Buffer.alloc(count * record.length, record);
  for (let n = 0; n < count; n++)
    for (const offset of offsets) records.writeUInt32BE(0xee000000 + n, n * record.length + 16 + offset + 2);
  return records;
}

const home = new StagedNetwork();
const station = home.station();
const joining = pcapRecords([home.beacon(), ...station.handshake()]);

test('floods of networks, links and handshakes end under a cap on memory and time, and cost no key', async () => {
  const file = path.join(scratchFolder(), 'flood.pcap');
  const [message1] = home.station(2).handshake();
  writeFileSync(
    file,
    Buffer.concat([
      ...[pcapHeader(), joining],
      flood(home.beacon(), 70_000, [10, 16]),
      flood(message1, 40_000, [4]),
      pcapRecords([station.up.send(datagram(1))]),
    ]),
  );
  const command = [bin('iwkit'), 'decode', file, '--passphrase', PASSPHRASE];
  const { status, stdout, stderr } = await run('bash', [
    '-c',
    `${capped({ megabytes: 400, seconds: 30 })}; exec "$@"`,
    '-',
    ...command,
  ]);
  expect(stderr).toBe('warning: The summary leaves out the networks past the limit of 65,536.\n');
  expect([status, stdout]).toEqual([0, expect.stringContaining('1 of them decrypted')]);
});

test('a scan of more networks than the limit lists the latest, and says so', async () => {
  const { cells, warnings } = await scanCapture(
    Buffer.concat([pcapHeader(), flood(home.beacon(), 65_600, [16])]),
  );
  expect([cells.length, warnings]).toEqual([65_536, [expect.stringMatching(/65,536 networks.*limit/)]]);
});
