import { channelNumber } from '../ieee80211/channel.js';
import { ssidText } from '../ieee80211/ssid.js';
import type { Mode } from '../model/settings.js';
import { roleFor } from '../soft/wishes.js';
import type { OfferedSecurity } from '../stack/mlme/roles.js';
import type { Plan } from './scenario/plan.js';
import type { RadioPlan } from './scenario/radio-plan.js';
import type { Simulator } from './simulator.js';

/** What a simulation began with. It holds no secret. */
export interface Summary {
  readonly country: string;
  readonly radios: readonly RadioSummary[];
}

export interface RadioSummary {
  /** The name of its interface; null for an access point that is none. */
  readonly name: string | null;
  readonly address: string;
  readonly mode: Mode;
  readonly card: RadioPlan['card'];
  /** The network that it offers or joins. */
  readonly ssid: string | null;
  readonly ssidHex: string | null;
  readonly channel: number | null;
  /** What an access point or an ad-hoc station offers. */
  readonly security: OfferedSecurity['kind'] | null;
  readonly signalDbm: number | null;
  /** Why a station has not joined its network. It goes on trying. */
  readonly joinFailure: string | null;
}

/** Waits for the stations that the scenario tells to join, so that their links can be used at once. */
export async function summarize(plan: Plan, simulator: Simulator): Promise<Summary> {
  const failures = await simulator.settle();
  const radios = plan.radios.map(
    async ({ name, address, card, signalDbm, wishes }): Promise<RadioSummary> => {
      const role = roleFor(wishes);
      const frequencyMhz = wishes.frequencyMhz ?? (await simulator.device(address).status()).frequencyMhz;
      return {
        name,
        address,
        mode: wishes.mode,
        card,
        ssid: wishes.ssid && ssidText(wishes.ssid),
        ssidHex: wishes.ssid?.toString('hex') ?? null,
        channel: frequencyMhz && channelNumber(frequencyMhz),
        security: 'security' in role ? role.security.kind : null,
        signalDbm: signalDbm ?? null,
        joinFailure: failures.get(name ?? '')?.message ?? null,
      };
    },
  );
  return { country: plan.domain.country, radios: await Promise.all(radios) };
}
