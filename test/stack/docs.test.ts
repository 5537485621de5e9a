import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { RX_DROP_REASONS, TX_DROP_REASONS } from '../../src/stack/drops.js';
import { RX_CHAIN } from '../../src/stack/rx/chain.js';
import { TX_CHAIN } from '../../src/stack/tx/chain.js';

const page = readFileSync(path.join(PACKAGE_ROOT, 'docs', 'stack.md'), 'utf8');

test.each([
  ['Transmit', TX_CHAIN, TX_DROP_REASONS],
  ['Receive', RX_CHAIN, RX_DROP_REASONS],
])(
  '"%s" in docs/stack.md has every stage, in order, and every reason for a drop',
  (heading, chain, reasons) => {
    const section = page.split(/^##+ /m).find((text) => text.startsWith(heading));
    const listed = [...section.matchAll(/^\| `(\w+)`/gm)].map(([, name]) => name);
    expect(listed).toEqual(chain.map((step) => (step.run ?? step.runAll).name));
    expect(reasons.filter((reason) => !section.includes(`\`${reason}\``))).toEqual([]);
  },
);
