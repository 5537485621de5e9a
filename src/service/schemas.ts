/** Checks for the values that several hosts take from clients. */
import { z } from 'zod';
import { MAX_SSID_LENGTH } from '../ieee80211/ssid.js';
import { MODES, type SettingName, type Settings } from '../model/settings.js';

export const bytesSchema = z.custom<Buffer>((value) => Buffer.isBuffer(value), 'Expected bytes');
export const ssidSchema = bytesSchema.refine(
  (ssid) => ssid.length <= MAX_SSID_LENGTH,
  `A network name has at most ${MAX_SSID_LENGTH} bytes`,
);
export const addressSchema = z.string().regex(/^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/, 'Expected a MAC address');

const enabled = z.boolean();
const fixed = z.boolean();
const retryQualifier = z.enum(['limit', 'lifetime', 'min', 'max', 'short', 'long', 'relative']);
const powerSaveQualifier = z.enum(['period', 'timeout', 'saving', 'min', 'max', 'relative']);
const threshold = z.object({ enabled, bytes: z.number().nullable(), fixed });

/** The shape of each setting. Whether the value suits the interface is for the interface to say. */
export const SETTING_SCHEMAS: { readonly [Name in SettingName]: z.ZodType<Settings[Name]> } = {
  protocol: z.string(),
  essid: z.object({ enabled, ssid: bytesSchema, index: z.number().optional() }),
  mode: z.enum(MODES),
  frequency: z.object({ frequencyMhz: z.number().optional(), channel: z.number().optional(), fixed }),
  accessPoint: addressSchema,
  bitRate: z.object({
    bitsPerSecond: z.number().nullable(),
    fixed,
    traffic: z.array(z.enum(['unicast', 'broadcast'])).optional(),
  }),
  txPower: z.object({
    enabled,
    level: z.number().nullable(),
    unit: z.enum(['dBm', 'mW', 'relative']),
    fixed,
  }),
  retry: z.object({ enabled, value: z.number(), qualifiers: z.array(retryQualifier) }),
  rtsThreshold: threshold,
  fragmentThreshold: threshold,
  key: z.object({
    enabled,
    index: z.int(),
    bytes: bytesSchema.nullable(),
    withheld: z.boolean().optional(),
    flags: z.array(z.enum(['open', 'restricted', 'temporary'])).optional(),
  }),
  powerSave: z.object({
    enabled,
    value: z.number(),
    qualifiers: z.array(powerSaveQualifier),
    receives: z.enum(['unicast', 'multicast', 'all', 'force', 'repeat']).optional(),
  }),
  nickname: bytesSchema,
  networkId: z.object({ enabled, value: z.number() }),
  sensitivity: z.object({ value: z.number(), fixed }),
  modulation: z.object({ mask: z.number(), fixed }),
};

export const settingNameSchema = z.enum(Object.keys(SETTING_SCHEMAS) as SettingName[]);

export const selectorSchema = z.object({
  index: z.int().optional(),
  qualifiers: z.array(z.union([retryQualifier, powerSaveQualifier, z.literal('broadcast')])).optional(),
});
