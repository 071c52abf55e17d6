import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { build } from 'rolldown';
import type { PageCode } from '../../src/reports/html';

/** Builds the script and style of the HTML report into dist/page.json. Gives the files that went into it. */
export async function buildPage(): Promise<string[]> {
  const { output } = await build({
    input: 'src/reports/page/main.tsx',
    platform: 'browser',
    tsconfig: 'src/reports/page/tsconfig.json',
    write: false,
    output: { format: 'iife', minify: true, comments: false },
  });
  const [{ code: script, moduleIds }] = output;
  const style = fs.readFileSync('src/reports/page/style.css', 'utf8').replace(/\s*\n\s*/g, ' ');
  if (/<\/script|<!--/i.test(script)) throw new Error("The page's script would end its own element.");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    'media-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  fs.writeFileSync('dist/page.json', JSON.stringify({ script, style, policy } satisfies PageCode));
  return moduleIds;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
