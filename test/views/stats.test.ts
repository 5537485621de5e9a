import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, it } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { ssidText } from '../../src/ieee80211/ssid.js';
import { jsonText } from '../../src/views/json.js';
import { prometheusText } from '../../src/views/prometheus.js';
import { statsReport } from '../../src/views/reports/stats.js';
import { statsText } from '../../src/views/stats.js';
import { fields } from '../../src/views/table.js';
import { byteSize, duration } from '../../src/views/units.js';
import { dashboard } from '../../src/views/watch/dashboard.js';
import { needTool } from '../support/needs.js';
import { run } from '../support/programs.js';
import { AWKWARD_NAMES, sample } from './samples.js';

const LOST = { connected: false, ssid: null, signalDbm: null, snrDb: null, rxBytes: null, txBytes: null };

describe('the report', () => {
  const refuse = (code) => async () => Promise.reject(new IwkitError(code, 'No.'));
  const device = (changes) => ({
    name: 'wlan0',
    status: async () => ({
      connected: true,
      ssid: Buffer.from('home'),
      frequencyMhz: 2437,
      txPowerDbm: null,
    }),
    statistics: async () => ({ signalDbm: -48, noiseDbm: null }),
    survey: async () => [
      { frequencyMhz: 2412, noiseDbm: -80, activeMs: 10, busyMs: 9 },
      { frequencyMhz: 2437, noiseDbm: -92, activeMs: 200, busyMs: 50 },
    ],
    ...changes,
  });

  it("takes noise and load from the survey of the link's channel", async () => {
    expect(await statsReport(device())).toMatchObject({ noiseDbm: -92, snrDb: 44, busyPercent: 25 });
  });

  it('shows no noise for a card that gives none, and still the rest', async () => {
    const report = await statsReport(device({ survey: refuse('not-supported') }));
    expect(report).toMatchObject({ signalDbm: -48, noiseDbm: null, snrDb: null, busyPercent: null });
    expect(statsText(report)).toContain('-48 dBm');
    expect(statsText(report)).not.toMatch(/noise|SNR|null/);
  });

  it('fails when the card is gone', async () => {
    await expect(statsReport(device({ statistics: refuse('device-gone') }))).rejects.toThrow('No.');
  });
});

describe('the live chart', () => {
  it('never leaves the terminal, whatever its size, the name and the figures', () => {
    const level = fc.option(fc.integer({ min: -128, max: 127 }));
    const changes = fc.record({
      ssid: fc.constantFrom(...AWKWARD_NAMES.map(ssidText), '\\xFF'.repeat(32)),
      connected: fc.boolean(),
      signalDbm: level,
      signalPercent: fc.option(fc.nat(100)),
      noiseDbm: level,
      snrDb: level,
      rxBytes: fc.option(fc.maxSafeNat()),
    });
    const size = fc.record({
      columns: fc.integer({ min: 1, max: 130 }),
      rows: fc.integer({ min: 1, max: 40 }),
    });
    fc.assert(
      fc.property(
        fc.array(changes, { minLength: 1, maxLength: 120, size: 'max' }),
        size,
        (series, terminal) => {
          const lines = dashboard(
            series.map((change, second) => sample(second, change)),
            terminal,
          );
          expect(lines.length).toBeLessThanOrEqual(terminal.rows);
          expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(terminal.columns);
          expect(lines.join('')).not.toMatch(/\p{Cc}|NaN|undefined|null|Infinity/u);
        },
      ),
    );
  });

  it('stands the signal on the noise, and marks the time without a link', () => {
    const samples = [sample(0, { signalDbm: -40 }), sample(1, { signalDbm: -65 }), sample(2, LOST)];
    // Seven lines for the 70 dB of the scale.
    const chart = dashboard(samples, { columns: 40, rows: 17 }).slice(3, 10);
    expect(chart.map((line) => line.slice(-3))).toEqual(['   ', '█  ', '█  ', '█▄ ', '██ ', '██ ', '░░x']);
    expect(chart.map((line) => line.slice(0, 4).trim())).toEqual(['', '-40', '', '-60', '', '-80', '']);
  });

  it('shows how busy the channel is now, not since the card started', () => {
    expect(dashboard([sample(0), sample(2)], { columns: 120, rows: 24 })[1]).toMatch(/busy 40 %$/);
  });

  it('turns counters into rates, and shows none across a new link', () => {
    const text = (samples) => dashboard(samples, { columns: 80, rows: 24 }).join('\n');
    expect(text([sample(0), sample(2)])).toMatch(/received .* 1\.0 Mb\/s\n.* 8 kb\/s\n.* 3\/s\n.* 1\/s\n/);
    expect(text([sample(5), sample(6, { rxBytes: 0 })])).toMatch(/received +-\n/);
  });
});

describe('the metrics', () => {
  const awkward = AWKWARD_NAMES.map((name, index) =>
    sample(9, { interface: `w"${index}`, ssid: ssidText(name) }),
  );

  it('are in base units, and leave out what is unknown', () => {
    const text = prometheusText([sample(2, { noiseDbm: null })]);
    expect(text).toContain('# TYPE iwkit_signal_dbm gauge\niwkit_signal_dbm{interface="wlan0"} -50\n');
    expect(text).toContain('iwkit_frequency_hertz{interface="wlan0"} 2412000000\n');
    expect(text).toContain('iwkit_receive_rate_bytes_per_second{interface="wlan0"} 6750000\n');
    expect(text).toContain('iwkit_receive_drops_total{interface="wlan0",reason="duplicate"} 2\n');
    expect(text).not.toContain('iwkit_noise_dbm');
  });

  it('pass promtool, whatever the names', async (context) => {
    const input = prometheusText([
      ...awkward,
      sample(1, { ...LOST, signalPercent: 5, txDrops: { 'no-key': 1 } }),
    ]);
    expect(input.match(/^iwkit_network_info/gm)).toHaveLength(AWKWARD_NAMES.length);
    const checked = await run(needTool(context, 'promtool'), ['check', 'metrics'], { input });
    expect(checked).toEqual({ status: 0, stdout: '', stderr: '' });
  });
});

it('a line of JSON holds nothing that a terminal obeys or a reader splits at', () => {
  const value = { name: 'a\n\x1b\x7f\u009b\u2028\u202e日' };
  expect(jsonText(value)).toBe('{"name":"a\\n\\u001b\\u007f\\u009b\\u2028\\u202e日"}');
});

it('a list that is too long for the terminal goes on under its start', () => {
  expect(
    fields(
      [
        ['jobs', 'one, two, three, four'],
        ['none', null],
      ],
      '',
      16,
    ),
  ).toBe('jobs  one, two,\n      three,\n      four');
});

it('sizes and times read as people say them', () => {
  expect([0, 999, 1000, 999_999, 2.5e9].map(byteSize)).toEqual([
    '0 B',
    '999 B',
    '1.0 kB',
    '1.0 MB',
    '2.5 GB',
  ]);
  expect([0, 59, 185, 3600, 200_000].map(duration)).toEqual([
    '0 s',
    '59 s',
    '3 min 5 s',
    '1 h 0 min',
    '2 d 7 h',
  ]);
});
