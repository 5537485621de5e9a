/** Our programs and the original ones, against the same legacy driver: the same output, status and requests. */
import { spawn } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { needTool } from '../support/needs.js';
import { bin } from '../support/programs.js';
import { AP, PEER, bareCard, eventStreams, range, richCard } from './legacy/cards.js';
import { preloadedDriver } from './legacy/driver.js';
import { steady } from './legacy/originals.js';
import { HOST_ABI, wireFor } from './legacy/wire.js';

const w = wireFor(HOST_ABI);
const driver = preloadedDriver();
const rich = richCard(w);

/** `calls` is a call to a line, or several between bars. */
function compare(title, rules, calls) {
  describe(title, () => {
    test.concurrent.for(calls.trim().split(/\s*[\n|]\s*/))('%s', async (call, context) => {
      const [tool, ...args] = call.split(' ');
      const original = await driver.run(rules, needTool(context, tool), args);
      context.expect(steady(await driver.run(rules, bin(tool), args))).toEqual(steady(original));
    });
  });
}

const LISTINGS = 'scan freq rate keys power txpower retry peers event auth wpakeys genie modulation'
  .split(' ')
  .map((listing) => `iwlist lo ${listing}`)
  .join('\n');

compare(
  'a driver that has everything',
  rich,
  `
  iwconfig | iwconfig lo | iwconfig -- lo | iwconfig lo essid on nwid on key on power on txpower on txpower fixed
  iwconfig lo freq fixed rate fixed rts fixed frag fixed modu fixed commit
  iwconfig lo essid -- any [2] nick me nwid 0xBEEF mode ad-hoc freq 2.412G rate 5.5M auto broadcast sens -80
  iwconfig lo key [3] s:hello open restricted temp txpower 30mW retry max lifetime 300m power min timeout 2 all
  iwconfig lo key l:me:secret | iwconfig lo key l:me
  iwconfig lo ap ${AP} ap any ap off ap 127.0.0.2 | iwconfig lo ap 127.0.0.3 | iwconfig lo ap 2:0:0:0:0:1
  ${LISTINGS}
  iwlist channel | iwlist lo scan last | iwlist lo scan essid lab | iwlist lo scan bogus | iwlist lo scan essid
  iwlist lo r | iwlist lo KEY | iwlist lo acc extra
  iwgetid | iwgetid lo -r | iwgetid -s lo | iwgetid -a | iwgetid -f | iwgetid -rf | iwgetid --sch --chan
  iwgetid -m | iwgetid -mr | iwgetid -p | iwgetid -ps | iwgetid -c -a -r -- lo
  iwspy | iwspy lo off | iwspy lo ${AP} 00:11 127.0.0.2 | iwspy lo + ${PEER} | iwspy lo 00:11
  iwspy lo + ${Array(8).fill(PEER).join(' ')}
  iwspy lo getthr | iwspy lo setthr -80 -60 | iwspy lo setthr off | iwspy lo setthr 5 | iwspy lo setthr 9 1
  iwspy lo setthr x | iwspy lo setthr 1 x
  iwpriv | iwpriv -a | iwpriv lo reset | iwpriv lo set_window 010 -0x10 3 | iwpriv lo set_window 1
  iwpriv lo set_name [4] abc | iwpriv lo set_name far_too_long | iwpriv lo set_name | iwpriv lo set_bytes 1 256 -1
  iwpriv lo set_hops 2.412G 915M | iwpriv lo set_hops x | iwpriv lo add_acl ${PEER} | iwpriv lo add_acl 0:1
  iwpriv lo probe text | iwpriv lo beacon 200 | iwpriv lo country DE | iwpriv lo orphan 1 | iwpriv lo nothing
  iwpriv lo get_broken
  `,
);

compare(
  'a driver that has only a name',
  bareCard(w),
  `
  iwconfig lo essid on | iwconfig lo txpower 5 | iwconfig lo commit
  iwlist lo scan bogus | iwlist lo freq | iwlist lo peers | iwlist lo genie
  iwgetid lo | iwspy lo | iwspy lo off | iwspy lo + ${AP} | iwspy lo getthr | iwspy lo setthr off
  iwpriv lo | iwpriv lo -a | iwpriv lo reset
  `,
);

compare(
  'a driver with empty tables',
  [w.pointed(0x8b0b, w.struct(568, { 280: w.u8(22) })), w.pointed(0x8b18), w.pointed(0x8b19), ...bareCard(w)],
  LISTINGS,
);

compare(
  'a driver without tables',
  [w.inline(0x8b0b, '', { error: 'EOPNOTSUPP' }), ...rich],
  'iwconfig lo | iwgetid -c | iwspy lo | iwspy lo getthr | iwlist lo peers',
);

compare(
  'a driver from before ESSIDs, that measures in dBm',
  [
    w.inline(0x8b1b, '', { error: 'EOPNOTSUPP' }),
    w.pointed(0x8b13, w.struct(28, { 21: w.u8(176), 25: w.u8(196) }), { length: 1 }),
    w.pointed(0x8b11),
    w.pointed(0x8b17),
    w.pointed(0x8b31),
    range(w, { 44: w.quality(70, 0, 0, 8) }),
    ...rich,
  ],
  'iwconfig lo | iwgetid | iwgetid -s | iwspy lo | iwspy lo getthr | iwlist lo peers | iwlist lo genie',
);

compare(
  'a name with a NUL in it',
  [w.pointed(0x8b1b, Buffer.from('a-\0b7'), { flags: 1 }), ...rich],
  'iwconfig lo | iwgetid | iwgetid -r | iwgetid -s',
);

const untyped = (code, flags) => w.inline(code, w.param(0, { flags }), { when: { mask: 0xffff, flags: 0 } });
compare(
  'values without a type',
  [untyped(0x8b29, 1), untyped(0x8b2d, 1), ...rich],
  'iwconfig lo | iwlist lo power | iwlist lo retry',
);

compare(
  'values without any flag',
  [untyped(0x8b29, 0), untyped(0x8b2d, 0), ...rich],
  'iwlist lo power | iwlist lo retry',
);

const refusing = (code, error, more) => [w.pointed(code, '', { error, ...more }), ...rich];
compare('a scan without privilege', refusing(0x8b18, 'EPERM'), 'iwlist lo scan | iwlist lo scan essid lab');
compare('a scan on a link that is down', refusing(0x8b18, 'ENETDOWN'), 'iwlist lo scan');
compare('a scan that takes its time', refusing(0x8b19, 'EAGAIN', { uses: 2 }), 'iwlist lo scan');
compare('a scan that fits no buffer', refusing(0x8b19, 'E2BIG'), 'iwlist lo scan last');
compare(
  'keys without privilege',
  refusing(0x8b2b, 'EPERM'),
  'iwconfig lo | iwlist lo keys | iwconfig lo key on',
);

test('iwevent reports every kind of event as the original does', async (context) => {
  const listen = async (program) => {
    const child = spawn(program, { env: { ...process.env, ...driver.environment(rich, eventStreams(w)) } });
    let text = '';
    for await (const chunk of child.stdout.setEncoding('latin1'))
      if ((text += chunk).endsWith('the end\n')) break;
    child.kill();
    return text.replace(/^\d\d:\d\d:\d\d\.\d{6}/gm, 'TIME');
  };
  const original = await listen(needTool(context, 'iwevent'));
  expect(original).toContain('TIME   lo       Scan request completed\n');
  expect(await listen(bin('iwevent'))).toBe(original);
});
