import path from 'node:path';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { importsPointDown } from '../scripts/eslint-layers.js';
import { PACKAGE_ROOT } from '../src/common/package-root.js';

function complaints(file, code) {
  const config = {
    plugins: { iwkit: { rules: { down: importsPointDown } } },
    rules: { 'iwkit/down': 'error' },
  };
  const linter = new Linter({ cwd: PACKAGE_ROOT });
  return linter.verify(code, config, path.join(PACKAGE_ROOT, 'src', file)).map(({ messageId }) => messageId);
}

test.each([
  ['stack/rx/a.js', "import '../../ieee80211/address.js'", []],
  ['stack/rx/a.js', "import '../../device/discovery.js'", ['upward']],
  ['stack/a.js', "await import('../service/client.js')", ['upward']],
  ['common/a.js', "export * from '../native/load.js'", ['upward']],
  ['elsewhere/a.js', '', ['unplaced']],
])('the layer rule on %s with `%s` gives %j', (file, code, expected) => {
  expect(complaints(file, code)).toEqual(expected);
});
