// Runs one project with the same arguments under cucumber-js and under `fredastaire cucumber`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { host, Project, repository } from '../support/project';

export type Files = Record<string, string>;

/** A `node_modules` that holds cucumber-js, and the Node to run it with. */
export type Tools = { modules: string; node: string };

export const LOCKED: Tools = { modules: path.join(repository, 'node_modules'), node: host.node };

export type Run = { files: Files; args?: string[]; env?: Record<string, string> };

export class CucumberProject extends Project {
  constructor(
    files: Files,
    private tools = LOCKED,
  ) {
    super({ 'package.json': '{}', 'said.txt': '', ...files });
    const modules = path.join(this.dir, 'node_modules');
    fs.unlinkSync(modules);
    if (tools !== LOCKED) {
      fs.symlinkSync(tools.modules, modules, 'junction');
      return;
    }
    // Mocha is the host's, and the hosts have no cucumber-js.
    fs.mkdirSync(modules);
    const link = (from, name) => fs.symlinkSync(path.join(from, name), path.join(modules, name), 'junction');
    link(tools.modules, '@cucumber');
    link(host.modules, 'fredastaire');
    link(host.modules, 'mocha');
  }

  ourArgs(args: string[]) {
    return [path.join(host.modules, 'fredastaire/dist/src/cli/main.js'), 'cucumber', ...args];
  }

  ours(args: string[] = [], env?: Run['env']) {
    return this.exec(this.tools.node, this.ourArgs(args), { env });
  }

  theirs(args: string[] = [], env?: Run['env']) {
    const command = path.join(this.tools.modules, '@cucumber/cucumber/bin/cucumber.js');
    return this.exec(this.tools.node, [command, ...args], { env });
  }

  /** What was given to `say` since the last call. */
  said() {
    const said = this.read('said.txt').split('\n').slice(0, -1);
    this.write({ 'said.txt': '' });
    return said;
  }

  /** What formatters have written under `out/`, without what differs from one run to the next. */
  written() {
    const names = this.has('out') ? fs.readdirSync(path.join(this.dir, 'out')).sort() : [];
    return Object.fromEntries(names.map((name) => [name, steady(name, this.read(`out/${name}`))]));
  }
}

export async function runBoth({ files, args = [], env }: Run, tools = LOCKED) {
  const side = async (name: 'ours' | 'theirs') => {
    const project = new CucumberProject(files, tools);
    const result = await project[name](args, env);
    return { ...result, project, said: project.said(), written: project.written() };
  };
  const [ours, theirs] = await Promise.all([side('ours'), side('theirs')]);
  return { ours, theirs };
}

/** Asserts that the calls, their order, the exit code and the formatters' files agree. */
export async function assertAlike(run: Run, tools = LOCKED) {
  const { ours, theirs } = await runBoth(run, tools);
  assert.equal(ours.code, theirs.code, `Ours:\n${ours.out}\nTheirs:\n${theirs.out}`);
  assert.deepEqual(ours.said, theirs.said);
  assert.deepEqual(differences(ours.written, theirs.written).slice(0, 5), []);
  return { ours, theirs };
}

/** A whole diff of two streams of Messages is too long to read. */
function differences(ours, theirs, place = ''): string[] {
  if (typeof ours !== 'object' || typeof theirs !== 'object' || !ours || !theirs) {
    return ours === theirs
      ? []
      : [`${place}: ${JSON.stringify(ours)} under us, ${JSON.stringify(theirs)} there`];
  }
  const keys = [...new Set([...Object.keys(ours), ...Object.keys(theirs)])];
  return keys.flatMap((key) => differences(ours[key], theirs[key], `${place}/${key}`));
}

export const MESSAGES = ['--format', 'message:out/messages.ndjson'];

/** The runner's own errors are in its own words. */
const OWN_WORDS =
  /timed out|function has \d+ (arguments|parameters)|takes a callback, and also|multiple asynchronous|rejected without a reason|attach\(\) |attachments must specify|Invalid attachment data/;

function steady(name: string, text: string) {
  if (text === '') return text;
  if (name.endsWith('.ndjson')) return steadyData(JSON.parse(`[${text.trim().split('\n').join()}]`));
  if (name.endsWith('.html')) {
    const [, messages] = /CUCUMBER_MESSAGES = (\[.*\]);/.exec(text)!;
    return steadyData(JSON.parse(messages.replaceAll('\\x3C', '<')));
  }
  if (name.endsWith('.json')) return steadyData(JSON.parse(text));
  if (!name.endsWith('.xml')) return steadyText(text);
  // The formatter of cucumber-js 11 sorts the cases by their times, and shuffles those that are close.
  const parts = text.replace(/ (time|timestamp)="[^"]*"/g, '').split(/\s*(?=<testcase|<\/testsuite)/);
  return parts
    .map((part) => steadyText(part.replaceAll(']]>', '\n]]>')))
    .sort()
    .join('\n');
}

/** Keeps the frames that are in the project's own files, with their lines. */
export function steadyText(text: string) {
  return text
    .replace(/[^\s(']*[\\/]project-\w+/g, '<project>')
    .replace(/\n[\s│]+at (?!.*<project>[\\/](?!node_modules)).*/g, '')
    .replace(/\bat .*<project>(.*?:\d+):\d+\)?/g, 'at $1')
    .replace(/\d+m ?\d+\.\d+s/g, '<time>');
}

/** Ids become numbers in the order in which they first come, so what refers to what is still compared. */
function steadyData(data: unknown) {
  const ids = new Map<string, number>();
  const number = (id: string) => ids.get(id) ?? ids.set(id, ids.size).get(id);
  const visit = (value, key = '') => {
    if (/^(timestamp|duration|meanDuration)$/.test(key)) return typeof value;
    if (typeof value === 'string') {
      return /^[\da-f]{8}-[\da-f]{4}-/.test(value) ? number(value) : steadyText(value);
    }
    if (Array.isArray(value)) return value.map((item) => visit(item));
    if (typeof value !== 'object' || !value) return value;
    if (/^failed$/i.test(value.status) && OWN_WORDS.test(value.message ?? value.error_message)) {
      return 'fails';
    }
    const entries = Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
    return Object.fromEntries(entries.map(([name, field]) => [name, visit(field, name)]));
  };
  return visit(data);
}
