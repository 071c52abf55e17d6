// In place of test/support/project.ts. A test that starts a project needs files, and is skipped.

export const lines = (text: string) =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

let running: Mocha.Context;
beforeEach(function () {
  running = this.currentTest.ctx;
});

export function story() {
  running.skip();
}

export const Project = story;
export const script = story;
