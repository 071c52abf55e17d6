import { posix } from 'node:path';
import { expect } from 'chai';
import { packedFiles } from './packed';

const withoutBlocks = (text: string) => text.replace(/^ *(`{3,})[^]*?^ *\1\s*$/gm, '');

/** The targets of links and pictures: in a line, by reference, or in HTML. */
function targetsIn(text: string): string[] {
  const prose = withoutBlocks(text).replace(/(`+)[^\n]*?\1/g, '');
  const found = prose.matchAll(/\]\(<?([^\s)>]+)|^ *\[[^\]]+\]: *(\S+)|\b(?:href|src)="([^"]+)"/gm);
  return [...found].map(([, inLine, byReference, inHtml]) => inLine ?? byReference ?? inHtml);
}

/** As GitHub and editors make them. A repeated heading gets a number. */
function anchorsIn(text: string): string[] {
  const slugs = [...withoutBlocks(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((each) => each === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

async function deadLinks(strays?: Record<string, string>): Promise<string[]> {
  const { copy, files } = await packedFiles(strays);
  const leadsSomewhere = (page: string, target: string) => {
    const [place, anchor] = decodeURI(target).split('#');
    const file = place ? posix.join(posix.dirname(page), place).replace(/\/$/, '') : page;
    if (!files.includes(file)) return !anchor && files.some((each) => each.startsWith(`${file}/`));
    return !anchor || anchorsIn(copy.read(file)).includes(anchor);
  };
  return files
    .filter((file) => file.endsWith('.md'))
    .flatMap((page) =>
      targetsIn(copy.read(page))
        .filter((target) => !/^[a-z]+:/.test(target) && !leadsSomewhere(page, target))
        .map((target) => `${page}: ${target}`),
    );
}

describe('the Markdown in the tarball', () => {
  it('links only to files and headings in the tarball', async () => {
    expect(await deadLinks()).to.eql([]);
  });

  it('would be caught with a link to a file that is not packed, or to no heading', async () => {
    const page = [
      '# A `b`',
      '[source](../src/a.ts) [case](../readme.md) [comment](#c) ![picture](gone.png)',
      '[heading](#a-b) [folder](../docs/) [page](../README.md) `[code](gone.md)`',
      '```sh\n# c\n```',
      '[reference]: gone.md',
    ].join('\n');
    const dead = await deadLinks({ 'docs/stray.md': page, 'src/a.ts': '' });
    expect(dead.filter((each) => each.startsWith('docs/stray.md')).map((each) => each.split(' ')[1])).to.eql([
      '../src/a.ts',
      '../readme.md',
      '#c',
      'gone.png',
      'gone.md',
    ]);
  });
});
