import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { planScenario } from '../../src/sim/scenario/plan.js';
import { exampleNames, parseScenario, readScenario } from '../../src/sim/scenario/scenario-file.js';
import { hex } from '../support/bytes.js';
import { scratchFolder } from '../support/programs.js';

const parse = (text) => parseScenario({ file: 'lab.yaml', text });
/** An access point whose keys begin on line 3. */
const accessPoint = (...lines) => `version: 1\naccessPoints:\n  - ${lines.join('\n    ')}\n`;
const wishesOf = (...lines) => parse(accessPoint(...lines)).radios[0].wishes;

async function load(content) {
  const file = path.join(scratchFolder(), 'lab.yaml');
  writeFileSync(file, content);
  return parseScenario(await readScenario(file));
}

/** Every key of format version 1. Later versions of iwkit must go on reading it: never edit it. */
const VERSION_1 = `
version: 1
country: DE
seed: 7
air: { noiseDbm: -90, lossPercent: 5, rateLimit: false }
accessPoints:
  - { name: ap0, ssid: lab, address: '02:00:00:00:00:01', card: fullmac, channel: 13, signalDbm: -60,
      noiseDbm: -85, lossPercent: 1, powered: false, fragmentThreshold: 501, rtsThreshold: 1000, security: wpa2,
      passphrase: correcthorse, ciphers: [CCMP-128, TKIP], groupCipher: TKIP, protection: optional, hidden: true,
      generation: g, beaconIntervalTu: 200, maxStations: 3, deny: [sim1], powerConstraintDb: 3,
      groupRekeySeconds: 60, pairwiseRekeySeconds: 600 }
stations:
  - { name: 'sim{n}', count: 2, mode: ad-hoc, ssid: cell, key: 0102030405, authentication: open }
links:
  - { between: [sim0, lab], signalDbm: -80, lossPercent: 20 }
`;

test('a scenario of version 1 is read whole', () => {
  const { domain, seed, air, radios, links } = parse(VERSION_1);
  expect([domain.country, seed, air]).toEqual(['DE', 7, { noiseDbm: -90, lossPercent: 5, rateLimit: false }]);
  expect(radios.map(({ name }) => name)).toEqual(['sim0', 'sim1', 'ap0']);
  expect(radios[1].wishes).toMatchObject({
    mode: 'ad-hoc',
    ssid: Buffer.from('cell'),
    wep: { keys: [hex('0102030405'), null, null, null], authentication: 'open' },
  });
  expect(radios[2]).toMatchObject({
    address: '02:00:00:00:00:01',
    card: 'fullmac',
    signalDbm: -60,
    noiseDbm: -85,
    lossPercent: 1,
    powered: false,
    settings: { fragmentThreshold: 500, rtsThreshold: 1000 },
    wishes: {
      mode: 'master',
      frequencyMhz: 2472,
      passphrase: Buffer.from('correcthorse'),
      offer: {
        kind: 'wpa2',
        pairwiseCiphers: ['CCMP-128', 'TKIP'],
        groupCipher: 'TKIP',
        protection: 'optional',
        groupRekeyMs: 60_000,
        pairwiseRekeyMs: 600_000,
      },
      network: {
        hidden: true,
        generation: 'g',
        beaconIntervalTu: 200,
        maxStations: 3,
        denied: [radios[1].address],
        powerConstraintDb: 3,
      },
    },
  });
  expect(links).toEqual([
    { between: [radios[0].address, '02:00:00:00:00:01'], signalDbm: -80, lossPercent: 20 },
  ]);
});

test.for(exampleNames())('the example %s is valid', async (name) => {
  expect(parseScenario(await readScenario(name)).radios.length).toBeGreaterThan(0);
});

describe('as people type it,', () => {
  test.for(['007', '0102030405', 'off', 'null', '~', '1e3', '0x1F', '2024-01-02', '1.50'])(
    'the SSID %s is text',
    (ssid) => {
      expect(wishesOf(`ssid: ${ssid}`).ssid).toEqual(Buffer.from(ssid));
    },
  );

  test('an SSID holds any bytes', () => {
    expect(wishesOf(String.raw`ssid: ' é\xFF\x0A'`).ssid).toEqual(hex('20 c3a9 ff 0a'));
  });

  test.for(['0102030405', '01:02:03:04:05', '0102-0304-05', '0x0102030405'])('%s is a WEP key', (key) => {
    expect(wishesOf('ssid: a', `key: ${key}`).wep.keys[0]).toEqual(hex('0102030405'));
  });

  test.for(['00000001', '0'.repeat(63) + '1'])('%s is a passphrase', (passphrase) => {
    expect(wishesOf('ssid: a', `passphrase: ${passphrase}`).passphrase.toString()).toBe(passphrase);
  });

  test.for(['02:AB:00:00:00:01', '02-ab-00-00-00-01', '02ab.0000.0001'])('%s is an address', (address) => {
    expect(parse(accessPoint('ssid: a', `address: ${address}`)).radios[0].address).toBe('02:ab:00:00:00:01');
  });

  test('numbers may have units, and words any case', () => {
    const lines = [
      'ssid: a',
      'signalDbm: −70 dBm',
      'lossPercent: 20%',
      'channel: 06',
      'hidden: Yes',
      'card: HalfMAC',
    ];
    const plan = parse(
      `${accessPoint(...lines, 'security: WPA2-PSK', 'passphrase: 12345678', 'ciphers: ccmp')}country: no`,
    );
    expect(plan.domain.country).toBe('NO');
    expect(plan.radios[0]).toMatchObject({
      signalDbm: -70,
      lossPercent: 20,
      card: 'halfmac',
      wishes: {
        frequencyMhz: 2437,
        network: { hidden: true },
        offer: { kind: 'wpa2', pairwiseCiphers: ['CCMP-128'] },
      },
    });
  });

  test('a list may be left empty, and JSON is YAML too', () => {
    expect(parse('version: 1\nair:\nlinks:\nstations:\n- name: a').radios).toHaveLength(1);
    expect(parse('{"version": 1, "stations": [{"name": "a", "powered": false}]}').radios[0].powered).toBe(
      false,
    );
  });
});

describe('as people save it,', () => {
  const text = accessPoint('ssid: Café', 'passphrase: correcthorse');
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.for([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['no last newline', text.trimEnd()],
    ['UTF-16', utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['unmarked UTF-16', utf16(text)],
  ])('a file with %s reads the same', async ([, content]) => {
    expect(await load(content)).toEqual(parse(text));
  });

  test.for([
    [text.replace('version: ', 'version:\u00a0'), /no-break/],
    [text.replace('    pass', '\u00a0\u00a0\u00a0\u00a0pass'), /no-break/],
    [`\`\`\`yaml\n${text}\`\`\`\n`, /Markdown/],
  ])('what was pasted in by mistake is named: %j', async ([content, hint]) => {
    await expect(load(content)).rejects.toMatchObject({ hint: expect.stringMatching(hint) });
  });

  test('a legacy code page is refused at its line', async () => {
    await expect(load(Buffer.from(text, 'latin1'))).rejects.toThrow(/lab\.yaml:3: This is not UTF-8/);
  });
});

describe('a wrong scenario is refused with line and cause:', () => {
  const wpa = ['ssid: a', 'passphrase: correcthorse'];
  const two = 'version: 1\nstations:\n  - name: a\n  - name: b\n';

  test.for([
    ['', '1: The file is empty'],
    ['hello', '1: The scenario must be a set of "key: value" lines'],
    ['stations: [{name: a}]', '1: version is missing'],
    ['# new\nversion: 2\nplanets: 9', '2: version must be 1, the only one that this iwkit reads, not "2"'],
    ['version: 1', '1: The scenario has neither stations nor accessPoints'],
    [`${two}---\nversion: 1`, '5: A second YAML document'],
    [`${two}country: UK`, '5: There is no country "UK"'],
    ['version: 1\nstations:\n\t- name: a', '3: YAML is indented with spaces'],
    ['version: 1\nstations:\n  name: a', '2: stations must be a list'],
    [
      'version: 1\nstations: [sim0]',
      '2: Entry 1 of stations must be a set of "key: value" lines, with keys such as name',
    ],
    [`${two}  - name: a`, '5: Two radios have the name "a"'],
    [`${two}  - name: ../x`, '5: An interface name is 1 to 15 letters'],
    [`${two}    security: wpa2`, '5: security has no effect on a station'],
    [`${two}links:\n  - between: [a, c]`, '6: The scenario has no radio called "c"'],
    [`${two}links:\n  - between: [a, a]`, '6: A link needs two different radios'],
    [`${two}links:\n  - between: a`, '6: between must name two radios'],
    [accessPoint('channel: 1'), '3: ssid is missing'],
    [accessPoint('ssid:'), '3: An SSID has 1 to 32 bytes, and this one has 0'],
    [accessPoint(`ssid: ${'é'.repeat(17)}`), '3: An SSID has 1 to 32 bytes, and this one has 34'],
    [accessPoint('ssid: a', 'ssid: b'), '4: The key "ssid" is given twice'],
    [
      accessPoint('ssid: a', 'signal: -50'),
      '4: Entry 1 of accessPoints has no key "signal"; did you mean signalDbm?',
    ],
    [
      accessPoint('ssid: a', 'password: x'),
      '4: Entry 1 of accessPoints has no key "password"; did you mean passphrase?',
    ],
    [accessPoint('ssid: a', 'signalDbm: 50'), '4: signalDbm must be from -120 to -20 dBm, not "50"'],
    [accessPoint('ssid: a', 'lossPercent: 0,5'), '4: lossPercent must be from 0 to 100 %, not "0,5"'],
    [accessPoint('ssid: a', 'hidden: "\\e[2J"'), String.raw`4: hidden must be true or false, not "\x1B[2J"`],
    [
      accessPoint('ssid: a', 'address: ff:ff:ff:ff:ff:ff'),
      '4: address must be the MAC address of one station',
    ],
    [accessPoint('ssid: a', 'channel: 13'), '4: Channel 13 is forbidden in US'],
    [
      accessPoint('ssid: a', 'channel: 52'),
      '4: No network may start on channel 52 in US: it is shared with radar',
    ],
    [accessPoint('ssid: a', 'channel: 37'), '4: There is no channel 37'],
    [accessPoint('ssid: a', 'security: wpa2'), '4: wpa2 needs a passphrase'],
    [accessPoint('ssid: a', 'key: 01020304'), '4: A WEP key has 10 or 26 hex digits'],
    [accessPoint(...wpa, 'security: open'), '4: passphrase has no effect on an open network'],
    [accessPoint(...wpa, 'security: wpa3', 'ciphers: TKIP'), '6: WPA3 does not allow TKIP'],
  ])('%j', ([text, message]) => {
    expect(() => parse(text)).toThrow(
      expect.objectContaining({
        code: 'bad-scenario',
        message: expect.stringContaining(`lab.yaml:${message}`),
      }),
    );
  });

  test.for([
    'passphrase: hunter2',
    'passphrase: *hunter2222',
    'passphrase: !hunter2222 x',
    'passphrase: "hunter2222',
    'passphrase: hunter2: 222',
    'passphrase: [hunter2222]',
    'passphrase:hunter2222',
    'key: hunter2',
  ])('%s, without repeating the secret', (line) => {
    for (const text of [accessPoint('ssid: a', line), `version: 1\naccessPoints: [{ssid: a, ${line}}]`])
      expect(() => parse(text)).toThrow(/^lab\.yaml:\d: (?!.*hunter)/);
  });

  test('an object, by the path of its key', () => {
    expect(() => planScenario({ version: 1, accessPoints: [{ ssid: 'a', channel: 14 }] })).toThrow(
      'scenario.accessPoints.0.channel: Channel 14 is forbidden in US.',
    );
  });

  test('a missing file or a folder', async () => {
    await expect(readScenario('nowhere.yaml')).rejects.toThrow('nowhere.yaml: There is no such file.');
    await expect(readScenario(scratchFolder())).rejects.toThrow('This is a folder');
  });
});

describe('a scenario past a limit is refused by its name:', () => {
  const laughs = Array.from({ length: 12 }, (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`);

  test('size, even of a file that never ends', async () => {
    await expect(readScenario('/dev/zero')).rejects.toThrow(/larger than the limit of 1 MiB/);
  });

  test.for([
    ['nesting', `version: ${'['.repeat(500_000)}`, /nesting is deeper than the limit of 16/],
    ['aliases that multiply', ['k0: &k0 [a]', ...laughs].join('\n'), /Aliases .* limit of 5000/],
    ['a merge with itself', 'version: 1\nair: &air {<<: *air}', /Aliases .* limit of 5000/],
    ['radios', accessPoint('ssid: a', 'count: 600') + '  - {ssid: b, count: 600}', /:5: .* limit of 1000/],
    ['entries', `version: 1\nstations: [${'a,'.repeat(1001)}]`, /more than the 1000 entries/],
  ])('%s', ([, text, message]) => {
    expect(() => parse(text)).toThrow(message);
  });

  test('but a thousand radios that share an anchor are within them', () => {
    const copies = Array.from({ length: 999 }, (_, n) => `  - { <<: *first, ssid: n${n} }`);
    const text = ['version: 1\naccessPoints:\n  - &first { ssid: a, channel: 6 }', ...copies].join('\n');
    expect(parse(text).radios.at(-1).wishes).toMatchObject({ ssid: Buffer.from('n998'), frequencyMhz: 2437 });
  });
});
