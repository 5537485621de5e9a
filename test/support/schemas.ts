import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Ajv } from 'ajv';
import { expect } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';

/** The shipped schemas let later versions add keys; a test allows none that they do not name. */
const closed = (_, value) =>
  value?.required && value.properties ? { ...value, additionalProperties: false } : value;

/** Parses what `iwkit NAME --json` printed, and fails unless it fits schemas/NAME.json. */
export function parseReport(name, text) {
  const schema = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, 'schemas', `${name}.json`), 'utf8'), closed);
  const validate = new Ajv({ allowUnionTypes: true, allErrors: true }).compile(schema);
  const report = JSON.parse(text);
  validate(report);
  expect(validate.errors, `schemas/${name}.json against ${text.slice(0, 2000)}`).toBeNull();
  return report;
}
