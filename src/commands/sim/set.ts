import { Args, Flags } from '@oclif/core';
import { numberFlag } from '../../cli/arguments.js';
import { IwkitCommand } from '../../cli/command.js';
import { IwkitError } from '../../common/errors.js';
import { connectToService } from '../../service/client.js';
import type { SimApi } from '../../service/hosts/sim.js';
import type { RadioChanges } from '../../sim/changes.js';
import { noSimulation } from '../../sim/errors.js';
import { RANGES } from '../../sim/ranges.js';

interface SetReport {
  /** None for the air, one for a radio, two for the link between them. */
  readonly radios: readonly string[];
  readonly changes: RadioChanges;
}

/** By the number of radios that were named. */
const TARGETS = [
  { flags: ['noise', 'loss'], complaint: 'needs the name of a radio' },
  { flags: ['signal', 'noise', 'loss', 'on', 'off', 'channel', 'rekey', 'ping'], complaint: '' },
  { flags: ['signal', 'loss'], complaint: 'is for one radio, not for a link' },
];

export default class SimSet extends IwkitCommand<SetReport> {
  static override summary = 'Change the simulated world while it runs.';
  static override description =
    'With no radio it changes the air, with one that radio, and with two the link between them. ' +
    'A radio is given by its interface name, its address, or the SSID that it offers.';
  static override examples = [
    { description: 'Walk away from a network:', command: 'iwkit sim set home --signal -80' },
    { description: 'Lose a fifth of all frames:', command: 'iwkit sim set --loss 20' },
    { description: 'Put a wall between two radios:', command: 'iwkit sim set sim0 home --signal -85' },
    { description: 'Pull the plug of an access point:', command: 'iwkit sim set home --off' },
    { description: 'Renew its group key:', command: 'iwkit sim set home --rekey group' },
  ];
  static override args = {
    radio: Args.string({ description: 'The radio to change.' }),
    peer: Args.string({ description: 'The other end of its link.' }),
  };
  static override flags = {
    signal: numberFlag({ ...RANGES.signalDbm, helpValue: 'DBM', summary: 'How strongly it is heard.' }),
    noise: numberFlag({ ...RANGES.noiseDbm, helpValue: 'DBM', summary: 'The noise floor.' }),
    loss: numberFlag({
      ...RANGES.lossPercent,
      helpValue: 'PERCENT',
      summary: 'Frames lost at any strength.',
    }),
    off: Flags.boolean({ summary: 'Cut its power.', exclusive: ['on'] }),
    on: Flags.boolean({ summary: 'Give it power again.' }),
    channel: numberFlag({
      ...RANGES.channel,
      helpValue: 'N',
      summary: 'Move an access point and its stations.',
    }),
    rekey: Flags.option({
      options: ['group', 'pairwise'] as const,
      summary: "Renew an access point's keys.",
    })(),
    ping: numberFlag({
      ...RANGES.pingsPerSecond,
      helpValue: 'N',
      summary: 'Have a station ping its access point N times a second; 0 stops.',
    }),
  };

  async run(): Promise<SetReport> {
    const { args, flags } = await this.parse(SimSet);
    const { radio, peer } = args;
    const radios = [radio, peer].filter((name) => name !== undefined);
    checkFlags(
      radios.length,
      Object.keys(flags).filter((flag) => flag !== 'json'),
    );
    const changes: RadioChanges = {
      signalDbm: flags.signal,
      noiseDbm: flags.noise,
      lossPercent: flags.loss,
      powered: flags.on || (flags.off ? false : undefined),
      channel: flags.channel,
      rekey: flags.rekey,
      pingsPerSecond: flags.ping,
    };

    const call = (await connectToService())?.host<SimApi>('sim');
    if (call === undefined) throw noSimulation();
    if (radio === undefined) await call('setAir', { changes });
    else if (peer === undefined) await call('setRadio', { radio, changes });
    else await call('setLink', { radio, peer, changes });
    return { radios, changes };
  }

  /** Like iwconfig, it is silent when all went well. */
  protected render(): string {
    return '';
  }
}

function checkFlags(radioCount: number, given: readonly string[]): void {
  const { flags = [], complaint = '' } = TARGETS[radioCount] ?? {};
  if (given.length === 0)
    throw new IwkitError(
      'invalid-argument',
      `Say what to change: ${flags.map((flag) => `--${flag}`).join(', ')}.`,
    );
  const stray = given.find((flag) => !flags.includes(flag));
  if (stray) throw new IwkitError('invalid-argument', `--${stray} ${complaint}.`);
}
