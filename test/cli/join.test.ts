import { expect, test } from 'vitest';
import { sandbox } from '../support/service.js';
import { openTerminal } from '../support/terminal.js';

async function simulated() {
  const box = sandbox();
  await box.must('iwkit sim start');
  return box;
}

test('join and leave report what they did, and a failure what to do', async () => {
  const { attempt, json, must } = await simulated();
  const joined = await json('iwkit join office --passphrase-file -', { input: 'correcthorse\r\n' });
  expect(joined).toMatchObject({ interface: 'sim0', ssid: 'office', security: 'WPA3', band: '5' });

  const [unnamed, unasked] = await Promise.all([attempt('iwkit join sim0'), attempt('iwkit join sim0 home')]);
  expect(unnamed).toMatchObject({ status: 2, stderr: expect.stringContaining('Name the network') });
  expect(unasked).toMatchObject({ status: 1, stderr: expect.stringContaining('--passphrase-file') });
  const padded = await attempt('iwkit join office --passphrase-file -', { input: 'correcthorse \n' });
  expect(padded).toMatchObject({ status: 1, stderr: expect.stringMatching(/Wrong passphrase.*\n.*a space/) });

  expect(await must('iwkit join sim0 cafe')).toMatch(
    /^sim0 joined "cafe": open, channel 6 \(2437 MHz\), access point \S+\n$/,
  );
  expect(await json('iwkit leave')).toMatchObject({ interface: 'sim0', ssid: 'cafe' });
  expect(await must('iwkit leave')).toBe('sim0 was on no network\n');
});

test('on a terminal join asks for the passphrase, shows none of it, and gives the echo back', async (context) => {
  const { folder } = await simulated();
  const terminal = await openTerminal(context, { env: { IWKIT_RUNTIME_DIR: folder } });
  terminal.enter('iwkit join home');
  await terminal.shows(/Passphrase for "home":$/);
  terminal.type('correcthorsex');
  terminal.press('BSpace', 'Enter');
  await terminal.shows(/sim0 joined "home": WPA2.*\n\$$/);
  expect(terminal.screen()).not.toContain('horse');

  terminal.enter('iwkit join office --passphrase-file -');
  await terminal.shows(/Passphrase:$/);
  terminal.press('C-c');
  await terminal.shows(/No passphrase was typed.\n\$$/);
  terminal.enter('stty -a | grep -o " -*echo "');
  await terminal.shows(/\n echo\s*\n/);
});
