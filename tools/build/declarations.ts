// `tsc` writes a declaration for each source file. This keeps those that a public entry leads to.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import manifest from '../../package.json';

const entries = JSON.stringify(manifest.exports).match(/\.\/dist\/[\w/-]+(?=\.(d\.m?ts|m?js)")/g) ?? [];
const reached = new Set<string>();

function reach(stem: string): void {
  const file = ['.d.ts', '.d.mts', '/index.d.ts']
    .map((ending) => path.resolve(stem + ending))
    .find(fs.existsSync);
  if (!file || reached.has(file)) return;
  reached.add(file);
  for (const { fileName } of ts.preProcessFile(fs.readFileSync(file, 'utf8')).importedFiles) {
    if (fileName.startsWith('.')) reach(path.join(path.dirname(file), fileName.replace(/\.m?js$/, '')));
  }
}

function prune(folder: string): void {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) prune(file);
    else if (/\.d\.m?ts$/.test(file) && !reached.has(file)) fs.rmSync(file);
  }
  if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}

entries.forEach(reach);
prune(path.resolve('dist'));
