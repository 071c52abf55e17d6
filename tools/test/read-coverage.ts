import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Report } from 'c8';
import type { FileCoverage } from './combine-coverage';
import { repository } from './test-files';

/** What one process wrote. */
interface ProcessCoverage {
  result: { url: string }[];
  'source-map-cache'?: Record<string, unknown>;
}

type ByFile = Record<string, FileCoverage | undefined>;

/**
 * The coverage of each source file, by its absolute path: once as the bundle ran it, and once as tests imported it.
 * c8's own `exclude-after-remap` is no use here: it drops every range of a bundle, and then reports 100%.
 */
export async function readCoverage(raw: string, scratch: string): Promise<ByFile[]> {
  const forms = [['dist'], ['src', 'steps']].map((folders) => ({
    prefixes: folders.map((name) => `${pathToFileURL(path.join(repository, name)).href}/`),
    folder: fs.mkdtempSync(path.join(scratch, 'form-')),
  }));
  for (const name of fs.readdirSync(raw)) {
    const written = parse(fs.readFileSync(path.join(raw, name), 'utf8'));
    for (const { prefixes, folder } of forms) {
      const ours = only(written, (url) => prefixes.some((prefix) => url.startsWith(prefix)));
      if (ours.result.length > 0) fs.writeFileSync(path.join(folder, name), JSON.stringify(ours));
    }
  }
  return Promise.all(forms.map(({ folder }) => remapped(folder)));
}

/** A process that was killed may have left half a file. That can only lower the figures. */
function parse(text: string): ProcessCoverage {
  try {
    return JSON.parse(text) as ProcessCoverage;
  } catch {
    return { result: [] };
  }
}

/** Most of what a process writes is about Mocha and the compiler. The bundle's maps are on disk. */
function only(written: ProcessCoverage, isWanted: (url: string) => boolean): ProcessCoverage {
  const maps = Object.entries(written['source-map-cache'] ?? {});
  return {
    result: written.result.filter(({ url }) => isWanted(url)),
    'source-map-cache': Object.fromEntries(maps.filter(([url]) => isWanted(url) && !/\.m?js$/.test(url))),
  };
}

async function remapped(folder: string): Promise<ByFile> {
  const reportsDirectory = `${folder}-report`;
  const options = { tempDirectory: folder, reportsDirectory, reporter: ['json'], mergeAsync: true };
  await new Report({ ...options, exclude: [], resolve: '', wrapperLength: 0 }).run();
  return JSON.parse(fs.readFileSync(path.join(reportsDirectory, 'coverage-final.json'), 'utf8')) as ByFile;
}
