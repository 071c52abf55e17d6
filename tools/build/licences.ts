import fs from 'node:fs';
import path from 'node:path';

interface Manifest {
  name: string;
  version: string;
  license: string;
  author?: string | { name: string };
}

/** The licence of each package that one of these bundled files belongs to. */
export function licencesOf(files: string[]): string {
  const folders = files.flatMap(
    (file) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].map(noticeOf).sort();
  return ['The files in this folder hold code of these packages.', ...notices].join('\n\n---\n\n');
}

function noticeOf(folder: string): string {
  const read = (name: string): string => fs.readFileSync(path.join(folder, name), 'utf8').trim();
  const { name, version, license, author } = JSON.parse(read('package.json')) as Manifest;
  const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const holder = typeof author === 'object' ? author.name : author;
  const text = file ? read(file) : `By ${holder}. Its package has no licence file, and names this licence.`;
  return `${name} ${version} (${license})\n\n${text}`;
}
