import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import manifest from '../../package.json';
import { Project, repository } from '../support/project';

/**
 * A copy of the repository's files, and those that npm would pack from it.
 *
 * @param strays files to add to the copy first
 */
export async function packedFiles(strays: Record<string, string> = {}) {
  // npm may run `prepare`, whatever its flags, and so rebuild dist/ under the other tests.
  const copy = new Project({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  const folders = manifest.files.filter((name) => !name.startsWith('!'));
  for (const name of [...folders, 'README.md', 'LICENSE', '.gitignore']) {
    fs.cpSync(path.join(repository, name), path.join(copy.dir, name), { recursive: true });
  }
  copy.write(strays);
  const command = 'npm pack --dry-run --json --ignore-scripts';
  const { stdout, out, code } = await (process.platform === 'win32'
    ? copy.exec('cmd', ['/c', command])
    : copy.exec('sh', ['-c', command]));
  expect(code, out).to.equal(0);
  const [{ files }] = Object.values<{ files: { path: string }[] }>(JSON.parse(stdout));
  return { copy, files: files.map((file) => file.path) };
}
