import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each layer of src-main, and the layers that it may import. */
const layers = {
  files: [],
  numerics: [],
  model: ['numerics'],
  learning: ['model', 'numerics'],
  planner: ['learning', 'model', 'numerics'],
  bench: ['files', 'numerics'],
  recordings: ['files'],
  journal: ['files', 'bench'],
  workers: ['files', 'journal', 'planner', 'learning'],
  campaign: [
    'files',
    'journal',
    'workers',
    'bench',
    'recordings',
    'planner',
    'learning',
    'model',
    'numerics',
  ],
  export: ['files', 'learning', 'model', 'numerics'],
  study: ['files', 'journal', 'workers', 'campaign', 'bench', 'planner', 'learning', 'model', 'numerics'],
  service: [
    'files',
    'learning',
    'study',
    'export',
    'campaign',
    'journal',
    'workers',
    'recordings',
    'bench',
    'planner',
    'model',
    'numerics',
  ],
  hosts: ['service'],
};
const pure = ['numerics', 'model', 'learning', 'planner'];

const electron = { regex: '^electron$', message: 'Only hosts/electron imports electron.' };
const node = { regex: '^node:', message: 'This layer does no I/O.' };
const alone = { regex: 'src-(main|renderer)/', message: 'shared/ stands alone.' };
const forbid = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

function beyond(layer) {
  const others = Object.keys(layers).filter((other) => other !== layer && !layers[layer].includes(other));
  return { regex: `^(\\.\\./)+(${others.join('|')})/`, message: 'See docs/architecture.md for the layers.' };
}

export default defineConfig(
  { ignores: ['dist', '.bench', 'release', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/essential'],
  { ignores: ['src-renderer/**', 'shared/**'], languageOptions: { globals: globals.node } },
  { files: ['src-renderer/**', 'test/e2e/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: ts.parser } },
    rules: { 'vue/no-v-html': 'error' },
  },
  { rules: { eqeqeq: 'error' } },
  {
    files: ['test/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'CallExpression[callee.property.name=/^(toBeCloseTo|closeTo)$/][arguments.1.raw=/\\./]',
          message: 'The second argument counts digits. For a tolerance, use expectClose.',
        },
        {
          selector: "CallExpression[callee.property.name='waitForTimeout']",
          message: 'Wait for what is meant, not for a time.',
        },
      ],
    },
  },
  {
    files: ['shared/**/*.ts', 'src-main/**/*.ts'],
    ignores: ['src-main/numerics/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  Object.keys(layers).map((layer) =>
    forbid([`src-main/${layer}/**`], beyond(layer), electron, ...(pure.includes(layer) ? [node] : [])),
  ),
  forbid(['src-main/hosts/electron/**'], beyond('hosts')),
  forbid(['src-renderer/**'], electron, node, {
    regex: 'src-main/',
    message: 'The renderer uses only the API.',
  }),
  forbid(['shared/**'], electron, node, alone),
  forbid(['shared/{basics,rig,settings}/**'], electron, node, alone, {
    regex: '/(api|figures|formats|wording)/',
    message: 'All else rests on the settings.',
  }),
);
