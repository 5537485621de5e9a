import { beforeAll, describe, expect, test } from 'vitest';
import { guest } from './vm/guest.js';

const count = (text, pattern) => text.match(pattern)?.length ?? 0;

describe('among 300 access points', () => {
  beforeAll(async () => {
    await guest.reset({ radios: 2 });
    await guest.must(`
      country CN
      iw wlan1 set type monitor && ip link set wlan1 up && iw wlan1 set channel 6
      ip link set wlan0 up
      python3 test/kernel/crowd.py wlan1 300 >/dev/null 2>&1 &
      crowd=$!
      heard_all() { [ "$(iw wlan0 scan freq 2437 passive | grep -c ^BSS)" = 300 ]; }
      within 40 heard_all
      kill $crowd`);
  });

  test('a scan prints every cell, also through a slow pipe', async () => {
    const listing = await guest.must('set -o pipefail; iwlist wlan0 scan | { read -r _; sleep 1; cat; }');
    expect(new Set(listing.match(/(?<=^ {10}Cell \d+ - Address: )02:CC:[\dA-F:]+$/gm)).size).toBe(300);
  });

  test('a closed pipe ends the command quietly', async () => {
    const result = await guest.run('iwlist wlan0 scan last | head -1');
    expect(result).toEqual({ stdout: 'wlan0     Scan completed :\n', stderr: '', status: 0 });
  });

  test('another user gets the cache, and is told so', async () => {
    const { cached, networks } = JSON.parse(await guest.must('as_nobody iwkit scan wlan0 --json'));
    expect([cached, networks.length]).toEqual([true, 300]);
  });
});

describe('under US rules', () => {
  beforeAll(async () => {
    await guest.reset({ radios: 4 });
    await guest.must('iwkit reg set US && in_country US');
  });

  test('iwlist has every channel that iw has', async () => {
    const [ours, theirs] = [await guest.must('iwlist wlan0 channel'), await guest.must('iw phy0 info')];
    const listed = [...ours.matchAll(/Channel \d+ : ([\d.]+) ([MG])Hz/g)].map(([, value, prefix]) =>
      Math.floor(Number(value) * (prefix === 'G' ? 1000 : 1) + 1e-6),
    );
    const enabled = [...theirs.matchAll(/\* (\d+)(?:\.\d+)? MHz \[-?\d+\] \((?!disabled)/g)].map(([, mhz]) =>
      Number(mhz),
    );
    expect(enabled.length).toBeGreaterThan(90);
    expect(listed).toEqual(enabled);
    expect(ours).toContain(`${enabled.length} channels in total`);
  });

  test('a scan that is cut short ends with the cause, and the next one works', async () => {
    const { stdout } = await guest.run(`
      iw event >/run/events 2>&1 &
      interrupt() {
        ip link set $1 up
        iwkit scan $1 --json >/run/$1.json &
        within 30 grep "$1.*scan started" /run/events
        eval "$2"
        wait $!
        echo "$1 $? $(grep -oE '"code":"[a-z-]+"|"cached": false' /run/$1.json)"
      }
      interrupt wlan1 'iw wlan1 del'
      interrupt wlan2 'real iwconfig wlan2 txpower off'
      interrupt wlan3 'iw wlan3 scan abort'
      kill %1
      iwconfig wlan2 txpower auto && ip link set wlan2 up && iw wlan2 scan freq 2412 && echo works`);
    expect(stdout.split('\n')).toEqual([
      'wlan1 1 "code":"device-gone"',
      'wlan2 1 "code":"radio-blocked"',
      'wlan3 0 "cached": false',
      'works',
      '',
    ]);
  });

  test('a scan that is running already is waited for, where the original gives up', async () => {
    const { stdout, stderr } = await guest.run(`
      ap wlan3 ssid=cafe hw_mode=g channel=1
      ip link set wlan0 up
      iw event >/run/events 2>&1 &
      iw wlan0 scan trigger passive
      real iwlist wlan0 scan
      iwlist wlan0 scan
      kill %1; cat /run/events`);
    expect(stderr).toContain('Device or resource busy');
    expect(stdout).toContain('ESSID:"cafe"');
    expect(count(stdout, /wlan0.*scan finished/g)).toBe(1);
  });
});
