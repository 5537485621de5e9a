import type { Worker, WorkSplit } from '../model/link.js';
import { channelPhrase, listed, networkName } from './phrases.js';
import type { InterfaceReport, StatusReport } from './reports/status.js';
import { signalMeter } from './signal.js';
import { printable, style } from './style.js';
import { fields } from './table.js';
import { withUnit } from './units.js';

const JOBS: Record<keyof WorkSplit, string> = {
  mlme: 'MLME',
  handshake: 'handshake',
  encapsulation: 'encapsulation',
  fragmentation: 'fragmentation',
  reassembly: 'reassembly',
  encryption: 'encryption',
  decryption: 'decryption',
};

export function statusText({ interfaces }: StatusReport): string {
  if (interfaces.length > 0) return interfaces.map(interfaceText).join('\n\n');
  return `There is no wireless interface.\n${style.dim('`iwkit sim start` makes a simulated one, with no hardware and no root.')}`;
}

function interfaceText(report: InterfaceReport): string {
  const { radio, driver, backend, work } = report;
  const details = fields(
    [
      ['mode', report.mode],
      [report.mode === 'managed' ? 'access point' : 'BSSID', report.bssid],
      ['channel', channelPhrase(report, report.widthMhz)],
      ['signal', signalMeter(report)],
      ['bit rate', withUnit(report.txBitRateMbps, 'Mb/s')],
      ['power', withUnit(report.txPowerDbm, 'dBm')],
      ['address', report.address],
      [
        'radio',
        listed(radio && printable(radio), driver && `driver ${printable(driver)}`, `backend ${backend}`),
      ],
      ['card does', jobsOf(work, 'card')],
      ['kernel does', jobsOf(work, 'kernel')],
      ['software does', jobsOf(work, 'software')],
    ],
    '  ',
  );
  return `${style.bold(printable(report.name))}  ${statePhrase(report)}\n${details}`;
}

function statePhrase({ blocked, up, connected, mode, ssid }: InterfaceReport): string {
  if (blocked === 'hardware') return style.red('blocked by a hardware switch');
  if (blocked === 'software')
    return `${style.red('blocked')} ${style.dim('(`rfkill unblock wifi` frees it)')}`;
  if (!up) return style.yellow('down');
  if (mode === 'monitor') return style.cyan('monitoring');
  if (!connected) return style.yellow('not connected');
  return `${style.green(mode === 'master' ? 'serving' : 'connected to')} ${style.bold(networkName(ssid))}`;
}

function jobsOf(work: WorkSplit, worker: Worker): string | null {
  return listed(
    ...Object.entries(JOBS).map(([job, name]) => work[job as keyof WorkSplit] === worker && name),
  );
}
