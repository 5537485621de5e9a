import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { pcapngHeader, pcapngPacket } from '../../src/capture/file/pcapng-writer.js';
import { buildRadiotap } from '../../src/capture/radio/radiotap.js';
import { hex } from '../support/bytes.js';
import { needTool } from '../support/needs.js';
import { run, scratchFolder } from '../support/programs.js';
import { PASSPHRASE, SECURITIES, World, credentials, ethernet, numbered } from '../support/world.js';

/** A UDP datagram to the discard port, whose source port tells which network it crossed. */
function datagram(from, to, port) {
  const udp = Buffer.concat([Buffer.of(port >> 8, port), hex('0009 0404 0000'), Buffer.alloc(1020)]);
  return ethernet(
    from,
    to,
    Buffer.concat([hex('4500 0418 0000 4000 4011 0000 0a000001 0a000002'), udp]),
    0x0800,
  );
}

/** Every kind of frame that the stack sends, in every kind of network. */
function recordEverything() {
  const world = new World();
  const frames = world.record();
  const roles = [
    { security: SECURITIES.open, hidden: true, powerConstraintDb: 3 },
    { security: { ...SECURITIES.WEP, authentication: 'shared-key' }, generation: 'b' },
    { security: SECURITIES.WPA },
    { security: SECURITIES.WPA2, frequencyMhz: 5180 },
    { security: { ...SECURITIES.WPA2, protection: 'required', pairwiseCiphers: ['GCMP-256'] } },
    { security: { kind: 'wpa2+wpa3', passphrase: PASSPHRASE } },
  ];
  for (const [index, role] of roles.entries()) {
    const { ap, sta } = world.pair({ ssid: `net${index}`, ...role });
    const exchange = (port) => {
      ap.stack.send([datagram(ap, sta, port)]);
      sta.stack.send([datagram(sta, ap, port)]);
      world.clock.advance(50);
    };
    exchange(1000 + index);
    if (role.security.passphrase) for (const kind of ['pairwise', 'group']) ap.stack.rekey(kind);
    world.clock.advance(50);
    // tshark cuts a Michael value off every TKIP fragment, where only the last has one.
    sta.stack.configure({ fragmentThreshold: role.security.kind === 'wpa' ? null : 600, rtsThreshold: 100 });
    exchange(2000 + index);
    sta.stack.configure({ fragmentThreshold: null, shortRetryLimit: 1, longRetryLimit: 1 });
    world.air.loss = 0.2;
    sta.stack.send(numbered(sta, ap, 150, { length: 1500 }));
    world.clock.advance(300);
    world.air.loss = 0;
    sta.stack.configure({ shortRetryLimit: 7 });
    world.scan(sta);
    ap.stack.switchChannel(role.frequencyMhz ? 5200 : 2412);
    world.clock.advance(700);

    sta.card.powered = false;
    sta.stack.stop();
    world.clock.advance(1);
    sta.card.powered = true;
    world.join(sta, { ssid: ap.role.ssid, ...credentials(role.security) });
    for (const { stack } of [ap, sta]) stack.stop();
  }
  const cell = [world.node(), world.node()];
  for (const { stack } of cell)
    stack.start({ mode: 'ad-hoc', ssid: Buffer.from('cell'), frequencyMhz: 2412, security: SECURITIES.WPA2 });
  while (!world.talk(...cell));
  return frames;
}

test('tshark finds no malformed frame on the air, and decrypts it from the passphrase', async (context) => {
  const tshark = needTool(context, 'tshark');
  const file = path.join(scratchFolder(), 'air.pcapng');
  const frames = recordEverything();
  const packets = frames.map(({ timeUs, frequencyMhz, bytes }) =>
    pcapngPacket(timeUs, buildRadiotap({ frequencyMhz }), bytes),
  );
  writeFileSync(file, Buffer.concat([pcapngHeader('air'), ...packets]));

  const keys = ['"wpa-pwd","correcthorse"', '"wep","0102030405"'].flatMap((key) => [
    '-o',
    `uat:80211_keys:${key}`,
  ]);
  const fields = [
    'wlan.fc.type_subtype',
    'udp.srcport',
    '_ws.malformed',
    '_ws.expert.severity',
    '_ws.expert.message',
  ];
  const { stdout, status } = await run(tshark, [
    '-r',
    file,
    ...keys,
    '-T',
    'fields',
    ...fields.flatMap((name) => ['-e', name]),
  ]);
  const rows = stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
  const ERROR = String(0x0080_0000);
  expect([status, rows.length]).toEqual([0, frames.length]);
  expect(rows.filter(([, , malformed, severity]) => malformed || severity.includes(ERROR))).toEqual([]);

  const subtypes = [...new Set(rows.map(([subtype]) => Number(subtype)))].sort((one, other) => one - other);
  expect(subtypes).toEqual([0, 1, 4, 5, 8, 11, 12, 13, 0x18, 0x19, 0x1b, 0x1c, 0x1d, 0x20, 0x24, 0x28]);
  // Both ways, before the rekeys and after them. WPA3's keys do not follow from the passphrase.
  const ports = rows.flatMap(([, port]) => (port ? [Number(port)] : [])).sort();
  expect(ports).toEqual(
    [1000, 2000].flatMap((base) => [0, 0, 1, 1, 2, 2, 3, 3, 4, 4].map((index) => base + index)),
  );
});
