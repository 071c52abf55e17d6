// `npm run extension` builds editors/vscode/fredastaire.vsix. The extension has packages of its own, which nothing
// else needs, so they are installed here.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';
import { licencesOf } from './build/licences';

const repository = path.resolve(__dirname, '..');
const folder = path.join(repository, 'editors/vscode');

function run(command: string): void {
  execSync(command, { cwd: folder, stdio: 'inherit' });
}

/** Gives the files that went into it. */
async function bundle(name: string): Promise<string[]> {
  const { output } = await build({
    input: path.join(folder, `src/${name}.ts`),
    platform: 'node',
    external: ['vscode'],
    output: { file: path.join(folder, `dist/${name}.js`), format: 'cjs', minify: true, comments: false },
  });
  return output[0].moduleIds;
}

async function main(): Promise<void> {
  run('npm ci --ignore-scripts --no-audit --no-fund');
  run(`node ${JSON.stringify(require.resolve('typescript/bin/tsc'))}`);
  fs.rmSync(path.join(folder, 'dist'), { recursive: true, force: true });
  const files = [...(await bundle('extension')), ...(await bundle('reporter'))];
  const own = fs.readFileSync(path.join(repository, 'LICENSE'), 'utf8');
  fs.writeFileSync(path.join(folder, 'dist/LICENSES.txt'), `${own}\n---\n\n${licencesOf(files)}`);
  run('npx vsce package --no-dependencies --allow-missing-repository --skip-license --out fredastaire.vsix');
}

void main();
