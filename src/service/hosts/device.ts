/** The host through which commands reach the soft interfaces that other hosts have published. */
import { z } from 'zod';
import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { JoinOptions } from '../../model/link.js';
import type { PrivateValues } from '../../model/private-commands.js';
import type { ScanOptions } from '../../model/scan.js';
import type { SettingName, SettingSelector } from '../../model/settings.js';
import type { SoftInterface } from '../../model/soft-interface.js';
import type { Spy, SpyThresholds } from '../../model/spy.js';
import type { Host, HostContext, Method } from '../host.js';
import {
  SETTING_SCHEMAS,
  addressSchema,
  bytesSchema,
  selectorSchema,
  settingNameSchema,
} from '../schemas.js';

type On<Params = object> = Params & { readonly name: string };
type Answer<Call extends (...args: never[]) => unknown> = Awaited<ReturnType<Call>>;

/** The methods of an interface that take nothing but, at most, a signal. */
type PlainMethod =
  | 'status'
  | 'statistics'
  | 'capabilities'
  | 'channels'
  | 'survey'
  | 'regulatoryDomain'
  | 'leave'
  | 'events'
  | 'frames';

export type InterfaceEntry = Pick<SoftInterface, 'name' | 'hasTap'>;

export type DeviceApi = { [Name in PlainMethod]: (params: On) => Answer<SoftInterface[Name]> } & {
  list(params: object): InterfaceEntry[];
  get(params: On<{ setting: SettingName; selector?: SettingSelector }>): unknown;
  set(params: On<{ setting: SettingName; value: unknown }>): void;
  setPassphrase(params: On<{ passphrase: Buffer }>): void;
  scan(params: On<Omit<ScanOptions, 'signal'>>): Answer<SoftInterface['scan']>;
  join(params: On<Omit<JoinOptions, 'signal'>>): Answer<SoftInterface['join']>;
  spyList(params: On): Answer<Spy['list']>;
  spyWatch(params: On<{ addresses: readonly MacAddress[] }>): void;
  spyThresholds(params: On): SpyThresholds | null;
  spySetThresholds(params: On<{ thresholds: SpyThresholds | null }>): void;
  privateList(params: On): Answer<SoftInterface['privateCommands']['list']>;
  privateRun(params: On<{ command: string; values: PrivateValues; index?: number }>): PrivateValues;
};

const named = z.object({ name: z.string() });
const text = z.union([bytesSchema, z.string()]);

const assignment = named.extend({ setting: settingNameSchema, value: z.unknown() }).transform((params) => ({
  ...params,
  value: SETTING_SCHEMAS[params.setting].parse(params.value),
}));

export function createHost({ interfaces }: HostContext): Host<DeviceApi> {
  const on = <Params extends On, Result>(
    params: z.ZodType<Params>,
    run: (device: SoftInterface, params: Params, signal: AbortSignal) => Promise<Result>,
  ): Method<Params, Result> => ({
    params,
    run: (checked, signal) => {
      const device = interfaces.get(checked.name);
      if (device === undefined) throw new IwkitError('device-gone', `The interface ${checked.name} is gone.`);
      return run(device, checked, signal);
    },
  });

  return {
    methods: {
      list: {
        params: z.object({}),
        run: () => [...interfaces.values()].map(({ name, hasTap }) => ({ name, hasTap })),
      },
      status: on(named, (device) => device.status()),
      statistics: on(named, (device) => device.statistics()),
      capabilities: on(named, (device) => device.capabilities()),
      channels: on(named, (device) => device.channels()),
      survey: on(named, (device) => device.survey()),
      regulatoryDomain: on(named, (device) => device.regulatoryDomain()),
      get: on(
        named.extend({ setting: settingNameSchema, selector: selectorSchema.optional() }),
        (device, { setting, selector }) => device.get(setting, selector),
      ),
      set: on(assignment, (device, { setting, value }) => device.set(setting, value)),
      setPassphrase: on(named.extend({ passphrase: bytesSchema }), (device, { passphrase }) =>
        device.setPassphrase(passphrase),
      ),
      scan: on(
        named.extend({ ssid: text.optional(), cached: z.boolean().optional() }),
        (device, options, signal) => device.scan({ ...options, signal }),
      ),
      join: on(
        named.extend({
          ssid: text,
          passphrase: text.optional(),
          bssid: addressSchema.optional(),
          timeoutMs: z.number().positive().optional(),
        }),
        (device, options, signal) => device.join({ ...options, signal }),
      ),
      leave: on(named, (device) => device.leave()),
      events: on(named, (device, _, signal) => device.events({ signal })),
      frames: on(named, (device, _, signal) => device.frames({ signal })),
      spyList: on(named, (device) => device.spy.list()),
      spyWatch: on(named.extend({ addresses: z.array(addressSchema) }), (device, { addresses }) =>
        device.spy.watch(addresses),
      ),
      spyThresholds: on(named, (device) => device.spy.thresholds()),
      spySetThresholds: on(
        named.extend({ thresholds: z.object({ lowDbm: z.number(), highDbm: z.number() }).nullable() }),
        (device, { thresholds }) => device.spy.setThresholds(thresholds),
      ),
      privateList: on(named, (device) => device.privateCommands.list()),
      privateRun: on(
        named.extend({
          command: z.string(),
          values: z.array(z.union([z.number(), text])),
          index: z.int().optional(),
        }),
        (device, { command, values, index }) => device.privateCommands.run(command, values, index),
      ),
    },
  };
}
