import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { decode } from '../capture/decoding.js';
import { needTool } from '../support/needs.js';
import { run } from '../support/programs.js';
import { guest } from './vm/guest.js';

/** More than the queue of the socket holds. */
const FLOOD_FRAMES = 8000;
const outFile = (name) => path.join(guest.outFolder, name);

beforeAll(async () => {
  await guest.reset({ radios: 3 });
  await guest.must(`
    ap wlan0 ssid=lab hw_mode=g channel=6 wpa=2 wpa_passphrase=correcthorse wpa_key_mgmt=WPA-PSK rsn_pairwise=CCMP
    ip address add 192.0.2.1/24 dev wlan0
    isolate phy1 station
    ip -n station address add 192.0.2.2/24 dev wlan1
    iw wlan2 set type monitor && ip link set wlan2 up && iw wlan2 set channel 6`);
});

test('records a join on a monitor interface, and Ctrl-C leaves a whole file', async (context) => {
  const report = await guest.must(`
    printf '%s\\n' 'network={' 'ssid="lab"' 'psk="correcthorse"' scan_freq=2437 '}' >/run/station.conf
    iwkit capture wlan2 -o /run/air.pcapng --json >/run/report &
    within 30 test -s /run/air.pcapng
    ip netns exec station wpa_supplicant -B -i wlan1 -c /run/station.conf >/dev/null
    within 30 ip netns exec station ping -c 1 -W 1 -s 1000 192.0.2.1
    kill -INT $! && wait $!
    cp -p /run/air.pcapng $OUT && cat /run/report`);
  const { frames, dropped, writtenBytes } = JSON.parse(report);
  const file = outFile('air.pcapng');
  expect([dropped, writtenBytes]).toEqual([0, statSync(file).size]);

  const tshark = await run(needTool(context, 'tshark'), [
    '-r',
    file,
    '-T',
    'fields',
    '-e',
    'radiotap.channel.freq',
  ]);
  expect([tshark.status, tshark.stdout]).toEqual([0, '2437\n'.repeat(frames)]);
  const { packets } = await decode(readFileSync(file), { passphrases: ['correcthorse'] });
  const icmpTypes = packets.filter(({ bytes }) => bytes.length === 1042).map(({ bytes }) => bytes[34]);
  expect(icmpTypes.slice(-2)).toEqual([8, 0]);
});

test('reports what the kernel dropped while it could not read', async () => {
  const report = await guest.must(`
    iw wlan2 set channel 11
    iwkit capture wlan2 -o /run/flood.pcapng --json >/run/report &
    within 30 test -s /run/flood.pcapng
    kill -STOP $!
    python3 -IS -c 'import socket
radio = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
radio.bind(("wlan2", 0))
frame = bytes.fromhex("0000080000000000 0800 0000 ffffffffffff 020000000200 020000000200 0000") + bytes(1400)
for _ in range(${FLOOD_FRAMES}): radio.send(frame)'
    kill -CONT $! && kill -INT $! && wait $!
    iw wlan2 set channel 6 && cat /run/report`);
  const { frames, dropped } = JSON.parse(report);
  expect(dropped).toBeGreaterThan(0);
  expect(frames + dropped).toBeGreaterThanOrEqual(FLOOD_FRAMES);
});

test('names what stands in its way, and keeps what it has when the interface goes', async () => {
  const { stdout } = await guest.run(`
    exec 2>&1
    iwkit capture wlan0 -o /run/no; echo "exit $?"
    as_nobody iwkit capture wlan2 -o /dev/null; echo "exit $?"
    iwkit capture wlan2 -o /run/short.pcapng &
    within 30 grep -q lab /run/short.pcapng
    iw wlan2 del; wait $!; echo "exit $?"
    ls /run/no /run/short.pcapng 2>/dev/null`);
  expect(stdout.split('\n').filter((line) => !line.startsWith('hint:'))).toEqual([
    ...['error: wlan0 is not in monitor mode.', 'exit 1'],
    ...['error: Capturing on wlan2 needs root, or CAP_NET_RAW.', 'exit 1'],
    ...['error: wlan2 went down, or was removed, during the capture.', 'exit 1'],
    ...['/run/short.pcapng', ''],
  ]);
});
