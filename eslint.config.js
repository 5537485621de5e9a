import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importsPointDown } from './scripts/eslint-layers.js';

const HANDED_IN = 'The core has no I/O, clock or randomness of its own: take it as an argument.';

export default defineConfig(
  { ignores: ['dist', 'native/build', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['bin/iw*'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { iwkit: { rules: { 'imports-point-down': importsPointDown } } },
    rules: {
      'iwkit/imports-point-down': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      // `async` turns a throw into a rejection, which the promise-based interfaces rely on.
      '@typescript-eslint/require-await': 'off',
    },
  },
  {
    // Frames are measured once, when a view is made; a check on each byte after that would cost speed.
    files: ['src/{stack,capture,ieee80211}/**/*.ts'],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  {
    files: ['src/{stack,model,ieee80211,regulatory}/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['setTimeout', 'setInterval', 'setImmediate', 'performance', 'process', 'crypto'].map((name) => ({
          name,
          message: HANDED_IN,
        })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now', message: HANDED_IN },
        { object: 'Math', property: 'random', message: HANDED_IN },
      ],
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^node:(?!crypto$|buffer$)', message: HANDED_IN },
            { regex: '^node:crypto$', importNamePattern: '^random', message: HANDED_IN },
          ],
        },
      ],
    },
  },
);
