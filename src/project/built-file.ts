import { dirname, join } from 'node:path';

/** The path of one of the build's own entries. The bundler decides where the code that asks for it ends up. */
export function builtFile(name: string): string {
  return join(dirname(require.resolve('fredastaire/package.json')), 'dist/src', name);
}
