import type { RegulatoryDomain, RegulatoryRule } from '../regulatory/domain.js';
import { countryPhrase, listed } from './phrases.js';
import type { RadioDomainReport, RegReport } from './reports/reg.js';
import { printable, style } from './style.js';
import { table, type Column } from './table.js';
import { withUnit } from './units.js';

const RULE_COLUMNS: Column<RegulatoryRule>[] = [
  { title: 'FROM', cell: ({ startMhz }) => withUnit(startMhz, 'MHz'), align: 'right' },
  { title: 'TO', cell: ({ endMhz }) => withUnit(endMhz, 'MHz'), align: 'right' },
  {
    title: 'MAX WIDTH',
    cell: ({ maxBandwidthMhz }) => withUnit(maxBandwidthMhz, 'MHz'),
    align: 'right',
    dropOrder: 1,
  },
  { title: 'MAX POWER', cell: ({ maxPowerDbm }) => withUnit(maxPowerDbm, 'dBm'), align: 'right' },
  {
    title: 'LIMITS',
    cell: ({ radar, noIr, noOutdoor, noOfdm }) =>
      listed(
        radar && style.yellow('radar'),
        noIr && style.cyan('no-IR'),
        noOutdoor && 'indoors',
        noOfdm && 'no OFDM',
      ),
  },
];

const RADIO_COLUMNS: Column<RadioDomainReport>[] = [
  { title: 'RADIO', cell: ({ radio }) => radio && printable(radio) },
  { title: 'INTERFACES', cell: ({ interfaces }) => printable(interfaces.join(', ')) },
  { title: 'GOVERNED BY', cell: governorPhrase },
];

export function regText({ global, radios }: RegReport): string {
  const own = radios.flatMap(({ scope, domain }) =>
    domain && (scope === 'radio' || !global) ? [domain] : [],
  );
  const distinct = new Map(own.map((domain) => [JSON.stringify(domain), domain]));
  return [
    global
      ? domainText('This machine follows', global)
      : 'This kernel has no wireless support, and so no rules.',
    ...(radios.length > 0 ? [table(RADIO_COLUMNS, radios)] : []),
    ...[...distinct.values()].map((domain) => domainText('A radio follows', domain)),
  ].join('\n\n');
}

function domainText(subject: string, { country, dfsRegion, rules }: RegulatoryDomain): string {
  const radar = dfsRegion === null ? '' : style.dim(` (radar detection: ${dfsRegion})`);
  return `${style.bold(`${subject} the rules of ${countryPhrase(country)}`)}${radar}\n${table(RULE_COLUMNS, rules)}`;
}

function governorPhrase({ scope, domain }: RadioDomainReport): string {
  if (!domain) return style.dim('its driver, which does not tell');
  const country = countryPhrase(domain.country);
  return scope === 'radio' ? style.yellow(`${country}, its own rules`) : `${country}, the machine's rules`;
}
