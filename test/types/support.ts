import { copyOf } from '../support/project';

// No `types` are named: importing the package must be enough to declare the globals, Mocha's too.
export const options = { module: 'node20', strict: true, noEmit: true, types: [], lib: ['esnext', 'dom'] };
export const projectOf = (name: string, skipLibCheck: boolean) =>
  copyOf(`test/types/projects/${name}`).write({
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...options, skipLibCheck } }),
  });
