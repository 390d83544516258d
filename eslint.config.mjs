import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** What each folder may import, besides `errors`. */
const MAY_IMPORT = {
  'libs/errors': [],
  'libs/stats': [],
  'libs/dag': [],
  'libs/solver': ['dag'],
  'libs/label-shift': ['stats', 'solver'],
  'libs/calibration': ['stats', 'label-shift'],
  'libs/formats': ['dag'],
  'libs/core': ['stats', 'dag', 'solver', 'label-shift', 'calibration', 'formats'],
  'libs/views': ['core'],
  'apps/api': ['core', 'formats'],
  'apps/cli': ['core', 'formats', 'views', 'api'],
  'apps/explorer': ['core', 'views', 'api'],
};

const importDirections = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  files: [`${folder}/**/*.{ts,tsx}`],
  ignores: ['**/*.spec.ts'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@hedgeset/(?!(${['errors', ...allowed].join('|')})(/[a-z-]+)?$)`,
            message: `${folder} may import only: ${['errors', ...allowed].join(', ')}.`,
          },
          { regex: '^(\\.\\./)+.*\\bsrc\\b', message: 'Import another folder by its alias.' },
          ...(folder.startsWith('libs/')
            ? [{ regex: '^@nestjs/', message: 'NestJS stays in apps/.' }]
            : []),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: { process: 'readonly' } },
  },
  {
    files: ['{libs,apps,scripts,examples}/**/*.{ts,tsx}'],
    ignores: ['**/*.spec.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Heavy modules are required on first use. import() would fail under a user's Jest.
      '@typescript-eslint/no-require-imports': 'off',
      eqeqeq: 'error',
      'max-lines': ['error', 300],
    },
  },
  importDirections,
);
