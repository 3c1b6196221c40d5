import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.test-d.ts', '**/*.fixture.ts', 'apps/*/e2e/**'];
const KERNELS = ['packages/*/assembly/**'];

const LAYERS = {
  math: [],
  core: ['math'],
  camera: ['math', 'core'],
  stage: ['math', 'core', 'camera'],
  io: ['math', 'core'],
  composition: ['math', 'core', 'camera', 'stage', 'composition'],
  app: ['math', 'core', 'camera', 'stage', 'composition', 'io'],
};
const depConstraints = Object.entries(LAYERS).map(([layer, below]) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: below.map((name) => `layer:${name}`),
}));

export default defineConfig(
  globalIgnores(['**/dist/', '**/generated/', '.nx/', 'demo/']),
  js.configs.recommended,
  typescript.configs.strict,
  { files: ['**/*.{js,mjs}'], rules: { 'no-undef': 'off' } },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'apps/*/tsconfig.json'] } },
    plugins: { '@nx': nx },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@rollstitch/**'] },
      ],
    },
  },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    ignores: [...TESTS, 'packages/{io,cli}/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: '^node:', message: 'Only io and cli know Node.' }] }],
    },
  },
  {
    files: ['packages/cli/src/**', 'apps/*/src/**', 'examples/**'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { paths: [{ name: '@rollstitch/core/internal', message: 'Apps and examples use only the public API.' }] },
      ],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: KERNELS, rules: { 'no-loss-of-precision': 'off' } },
);
