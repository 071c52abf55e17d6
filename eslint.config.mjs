import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist', 'coverage', '**/node_modules'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      curly: ['error', 'multi-line'],
      // Libraries and optional features are loaded with require() on first use.
      '@typescript-eslint/no-require-imports': 'off',
      // `interface Steps extends Mine {}` is how steps are declared to the compiler.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx,mts}', 'steps/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      // Mocha's types are a namespace, and so is a module that is a function.
      '@typescript-eslint/no-namespace': 'off',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/**', 'examples/**'],
    // Chai's assertions, such as `expect(x).to.be.empty`, are expressions.
    rules: { '@typescript-eslint/no-unused-expressions': 'off' },
  },
);
