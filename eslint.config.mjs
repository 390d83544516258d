import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** What each folder may import, besides `errors`. */
const ALL_LIBRARIES = [
  'assets',
  'options',
  'stats',
  'dag',
  'solver',
  'label-shift',
  'walk',
  'rows',
  'kinds',
  'model',
  'monitor',
  'formats',
  'pipeline',
  'evaluation',
  'public',
];
const below = (library) => ALL_LIBRARIES.slice(0, ALL_LIBRARIES.indexOf(library));
const MAY_IMPORT = {
  'libs/errors': [],
  'libs/assets': [],
  'libs/options': [],
  'libs/stats': [],
  'libs/dag': ['assets'],
  'libs/rows': [],
  'libs/solver': ['assets', 'dag'],
  'libs/label-shift': ['stats', 'solver'],
  'libs/walk': ['stats', 'solver', 'label-shift'],
  'libs/kinds': below('kinds'),
  'libs/model': below('model'),
  'libs/formats': ['options', 'dag', 'rows', 'kinds'],
  'libs/pipeline': below('pipeline'),
  'libs/evaluation': below('evaluation'),
  'libs/monitor': below('monitor'),
  'libs/public': below('public'),
  'libs/views': ['kinds', 'formats', 'evaluation', 'public'],
  'apps/api': ALL_LIBRARIES,
  'apps/cli': [...ALL_LIBRARIES, 'views', 'api'],
  'apps/explorer': ['evaluation', 'monitor', 'public', 'views', 'api'],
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

const BUILT_IN = `^(node:.*|${builtinModules.filter((name) => !name.includes('/')).join('|')})(/.*)?$`;
const RUNS_ANYWHERE = 'hedgeset/predict runs in browsers. Load files through @hedgeset/assets.';

/** libs/model, and all that it may import. */
const noNodeInThePredictor = {
  files: ['errors', ...below('model'), 'model'].map((library) => `libs/${library}/**/*.ts`),
  ignores: ['libs/assets/src/host.ts', '**/*.spec.ts'],
  plugins: {
    portable: {
      rules: {
        'no-built-ins': {
          create: (context) => ({
            ':matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, CallExpression[callee.name="require"]) > Literal'(
              node,
            ) {
              if (new RegExp(BUILT_IN).test(node.value))
                context.report({ node, message: RUNS_ANYWHERE });
            },
          }),
        },
      },
    },
  },
  rules: {
    'portable/no-built-ins': 'error',
    'no-restricted-globals': [
      'error',
      ...['Buffer', 'process', 'global', 'setImmediate', '__dirname', '__filename'].map((name) => ({
        name,
        message: RUNS_ANYWHERE,
      })),
    ],
    'no-restricted-properties': [
      'error',
      { object: 'require', property: 'resolve', message: RUNS_ANYWHERE },
    ],
  },
};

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
  noNodeInThePredictor,
);
