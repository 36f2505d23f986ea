import js from '@eslint/js';
import jupyter from '@jupyter/eslint-plugin';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const forbid = (folder, message, ...group) => ({
  files: [`src/${folder}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] }
});

export default tseslint.config(
  { ignores: ['lib', 'dist', '.venv', '.local', 'test-results', 'jupyterlab_spark_sizing'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['*.js', '*.mjs', 'test/**'], languageOptions: { globals: globals.node } },
  { files: ['*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    plugins: { jupyter },
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      ...jupyter.configs.recommended[0].rules,
      // The panel loads as one chunk; `npm run bench` weighs what loads before it.
      'jupyter/prefer-lazy-imports': 'off',
      'no-console': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // Lumino's signals take a method and its `this` apart.
      '@typescript-eslint/unbound-method': 'off'
    }
  },
  forbid(
    'core',
    'The core is pure.',
    '@jupyter*',
    '@lumino/*',
    'react',
    '**/notebook/*',
    '**/services/*',
    '**/panel/*'
  ),
  forbid('notebook', 'Imports run from the panel down.', 'react', '**/panel/*', '../services/*'),
  forbid('services', 'Imports run from the panel down.', 'react', '**/panel/*', '../notebook/*')
);
