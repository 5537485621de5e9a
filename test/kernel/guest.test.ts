import { expect, test } from 'vitest';
import { guest } from './vm/guest.js';

test('a reset leaves nothing of the test before', async () => {
  await guest.reset({ radios: 2 });
  await guest.must(`country DE; ap wlan0 ssid=left hw_mode=g channel=1; isolate phy1 far; touch /run/left`);

  await guest.reset({ radios: 3 });
  expect(await guest.must('ls /sys/class/ieee80211')).toBe('phy0\nphy1\nphy2\n');
  expect(await guest.must('iw reg get')).toContain('country 00');
  expect(await guest.run('pidof hostapd || ip netns | grep far || test -e /run/left')).toMatchObject({
    stdout: '',
    status: 1,
  });
});
