import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** What each folder may import, besides `errors`. */
const ALL_LIBRARIES = [
  'options',
  'stats',
  'dag',
  'solver',
  'label-shift',
  'calibration',
  'rows',
  'kinds',
  'model',
  'formats',
  'stages',
  'evaluation',
  'monitor',
  'core',
];
const below = (library) => ALL_LIBRARIES.slice(0, ALL_LIBRARIES.indexOf(library));
const MAY_IMPORT = {
  'libs/errors': [],
  'libs/options': [],
  'libs/stats': [],
  'libs/dag': [],
  'libs/rows': [],
  'libs/solver': ['dag'],
  'libs/label-shift': ['stats', 'solver'],
  'libs/calibration': ['stats', 'solver', 'label-shift'],
  'libs/kinds': below('kinds'),
  'libs/model': below('model'),
  'libs/formats': ['options', 'dag', 'rows', 'kinds'],
  'libs/stages': below('stages'),
  'libs/evaluation': below('evaluation'),
  'libs/monitor': below('formats'),
  'libs/core': below('core'),
  'libs/views': ['kinds', 'formats', 'evaluation', 'core'],
  'apps/api': ALL_LIBRARIES,
  'apps/cli': [...ALL_LIBRARIES, 'views', 'api'],
  'apps/explorer': ['evaluation', 'monitor', 'core', 'views', 'api'],
};

const KIND_NAME =
  'Literal[value=/^(flat|hierarchy|digits|years|dates|numbers|code|answers|completion)$/]';
const ASK_THE_KIND = 'Ask kindOf(space), and never which kind it is.';

/** All that differs between kinds of answer lives in libs/kinds. */
const noTestsOfTheKind = {
  files: ['{libs,apps}/**/*.{ts,tsx}'],
  ignores: ['libs/kinds/src/*/**', '**/*.spec.ts'],
  rules: {
    'no-restricted-syntax': [
      'error',
      ...[
        `BinaryExpression[operator=/^[!=]==?$/]:has(Identifier[name='kind']) > ${KIND_NAME}`,
        `SwitchCase > ${KIND_NAME}`,
        `BinaryExpression > MemberExpression[property.name='kind']:has(Identifier[name='space'])`,
        `BinaryExpression[operator='in'][right.name='space']`,
      ].map((selector) => ({ selector, message: ASK_THE_KIND })),
    ],
  },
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
  noTestsOfTheKind,
);
