import fs from 'node:fs';
import { expect } from 'chai';
import { COMMAND, follow, runTest, withOwnModules } from '../cli/support';
import { host, Project, script } from '../support/project';

/**
 * `note(…)` adds a line to log.txt, after the number of its worker. `meet(name, count)` waits until that many calls have
 * come, so it ends only if they run at once.
 */
const STEPS = `
const fs = require('node:fs');
globalThis.note = (...words) => fs.appendFileSync('log.txt', [current.worker, ...words].join(' ') + '\\n');
globalThis.until = async (text, count = 1) => { while (fs.readFileSync('log.txt', 'utf8').split(text).length <= count) await sleep(10); };
globalThis.meet = (name, count) => { note('at', name); return until('at ' + name, count); };
fs.appendFileSync('pids.txt', process.pid + '\\n');
addSteps({
  'note {word}': (word) => note(word),
  'say {word}': (word) => log('ran', word),
  '{int} meet at {word}': (count, name) => meet(name, count),
  'after {word}': (word) => until(word),
  'it holds {word}': async (name) => { note('+' + name); await sleep(30); note('-' + name); },
  'it fails': () => assert.fail('boom'),
  'it is killed': () => { log('last words'); process.kill(process.pid, 'SIGKILL'); },
  'it is killed once': () => current.attempt > 1 || process.kill(process.pid, 'SIGKILL'),
  'it exits': () => process.exit(0),
  'it loops': () => { world.timeout(50); note('looping'); for (;;); },
  'it waits': () => { cleanup(() => note('cleaned')); note('waiting'); log('waiting'); return sleep(50_000); },
  'it starts a program': () => { fs.appendFileSync('pids.txt', require('node:child_process').spawn('sleep', ['60']).pid + '\\n'); },
});`;

export class PoolProject {
  project: Project;

  constructor(files: Record<string, string>, modules?: string[]) {
    const scripts = Object.entries(files).map(([name, text]) => [
      name,
      name.endsWith('.js') ? script(text) : text,
    ]);
    const base = {
      'steps.js': script(STEPS),
      '.mocharc.json': '{ "require": "steps.js", "timeout": 40000 }',
      'log.txt': '',
    };
    this.project = withOwnModules(new Project({ ...base, ...Object.fromEntries(scripts) }), modules);
  }

  run(workers: number, ...args: string[]) {
    this.project.write({ 'log.txt': '' });
    return runTest(this.project, ['--workers', String(workers), ...args]);
  }

  start(workers: number, ...args: string[]) {
    const child = this.project.start(host.node, [COMMAND, 'test', '--workers', String(workers), ...args]);
    return { child, ...follow(child) };
  }

  get log() {
    return this.project.read('log.txt').split('\n').filter(Boolean);
  }

  /** The numbers of the workers that noted a word, sorted. */
  workersAt(word: string) {
    return this.log
      .flatMap((line) => (line.slice(2) === word ? line[0] : []))
      .sort()
      .join('');
  }

  async noted(word: string, count = 1) {
    await eventually(
      () => this.workersAt(word).length >= count,
      () => `"${word}" is not in ${this.log}`,
    );
  }

  expectNoProcessLeft() {
    return expectGone(this.project.read('pids.txt').split('\n').filter(Boolean));
  }
}

export function expectGone(pids: string[]) {
  return eventually(
    () => !pids.some(isAlive),
    () => `${pids.filter(isAlive)} are left`,
  );
}

function isAlive(pid: string) {
  try {
    process.kill(Number(pid), 0);
    // In a container, nothing may collect an orphan that has ended.
    return !(fs.existsSync('/proc/self') && fs.readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z '));
  } catch {
    return false;
  }
}

async function eventually(holds: () => boolean, message: () => string) {
  for (let tries = 0; !holds(); tries++) {
    if (tries > 600) expect.fail(message());
    await new Promise((go) => setTimeout(go, 50));
  }
}

export const feature = (...scenarios: string[]) =>
  [
    'Feature: F',
    ...scenarios.map((each, at) =>
      each.replace(/^((?:@\S+ )*)/, `$1\nScenario: s${at}\n* `).replaceAll('; ', '\n* '),
    ),
  ].join('\n');
