import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isIwkitError } from '../../src/common/errors.js';
import { exampleNames, parseScenario, readScenario } from '../../src/sim/scenario/scenario-file.js';

const examples = await Promise.all(exampleNames().map(async (name) => (await readScenario(name)).text));
const splinter = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 3 }),
  fc.constantFrom(...'[]{}&*!|>\'"#:,-?%\n\t', '<<: ', '\n  - ', '\n---\n', '__proto__: ', '999999', '\x1b'),
);
const edited = fc
  .tuple(fc.constantFrom(...examples), fc.array(fc.tuple(fc.nat(), fc.nat(12), splinter), { maxLength: 4 }))
  .map(([example, edits]) =>
    edits.reduce((text, [place, cut, added]) => {
      const at = place % text.length;
      return text.slice(0, at) + added + text.slice(at + cut);
    }, example),
  );

test('any text is a scenario, or is refused at a line in words that are safe on a terminal', () => {
  fc.assert(
    fc.property(
      fc.oneof({ weight: 4, arbitrary: edited }, fc.json(), fc.string({ unit: splinter })),
      (text) => {
        try {
          parseScenario({ file: 'lab.yaml', text });
        } catch (error) {
          if (!isIwkitError(error, 'bad-scenario')) throw error;
          expect(error.message).toMatch(/^lab\.yaml:[1-9]\d*: \P{Cc}+$/u);
        }
      },
    ),
  );
});
