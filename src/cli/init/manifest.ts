import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../../../steps/errors';
import { JSON_OBJECT } from '../../settings/values';
import { CommandError } from '../../loading/command-error';

const FILE = 'package.json';
const SECTIONS = ['scripts', 'fredastaire', 'dependencies', 'devDependencies'] as const;

type Content = { [Key in (typeof SECTIONS)[number]]?: Record<string, unknown> } & Record<string, unknown>;

/** The package.json of the working directory. It is written back in the layout that it had. */
export class Manifest {
  readonly existed: boolean;
  readonly content: Content;
  private readonly text: string;

  constructor(file = FILE) {
    this.existed = existsSync(file);
    this.text = this.existed ? readFileSync(file, 'utf8') : '{\n  "private": true\n}\n';
    this.content = parse(this.text.trim());
  }

  /** That of the workspace around this package, if there is one. What it installs, its packages can use too. */
  static ofWorkspace(folder = process.cwd()): Manifest[] {
    const [parent, file] = [dirname(folder), join(dirname(folder), FILE)];
    if (parent === folder) return [];
    const isRoot = existsSync(file) && /"workspaces"\s*:/.test(readFileSync(file, 'utf8'));
    return isRoot ? [new Manifest(file)] : Manifest.ofWorkspace(parent);
  }

  dependsOn(name: string): boolean {
    const { dependencies, devDependencies } = this.content;
    return name in { ...dependencies, ...devDependencies };
  }

  save(): void {
    const indent = /^[ \t]+(?=")/m.exec(this.text)?.[0] ?? '  ';
    const lineEnd = this.text.includes('\r\n') ? '\r\n' : '\n';
    const json = JSON.stringify(this.content, undefined, indent).replaceAll('\n', lineEnd);
    writeFileSync(
      FILE,
      this.text.replace(/\{[^]*\}/, () => json),
    );
  }
}

function parse(text: string): Content {
  const refuse = (problem: string): never => {
    throw new CommandError(`Cannot read ${FILE}: ${problem}`, 1);
  };
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    refuse(messageOf(error).replace(/\s+/g, ' '));
  }
  const content = JSON_OBJECT.fromJson(parsed) ?? refuse('it must hold an object.');
  const wrong = SECTIONS.find((key) => key in content && !JSON_OBJECT.fromJson(content[key]));
  return wrong ? refuse(`"${wrong}" must be an object.`) : content;
}
