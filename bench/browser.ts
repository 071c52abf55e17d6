// The same scenarios in Chromium, under us and under playwright-bdd.
import type { Contestant } from './contestant';
import { DOT, times } from './projects';
import type { Workload } from './workloads';

const SCENARIOS = 40;
const PORT = 47_113;
const LAUNCH = JSON.stringify({ executablePath: process.env.CHROMIUM_PATH ?? '/usr/bin/chromium' });

const SERVER = `require('http').createServer((request, response) => {
  response.setHeader('content-type', 'text/html');
  response.end('<label>Item <input></label><button onclick="note.textContent = document.querySelector(\\'input\\').value">Order</button><p id="note"></p>');
}).listen(process.env.PORT, '127.0.0.1');`;

/** Each has the page as `page`, and its capture as `item`. */
const STEPS = {
  'the shop is open': "await page.goto('/');",
  'I order {word}': "await page.getByLabel('Item').fill(item); await page.getByRole('button').click();",
  'I see {word}': "await page.getByText(item).waitFor(); require('fs').appendFileSync('tally.txt', '.');",
};

function contestants(): [Contestant, Contestant] {
  const scenario = (at: number): string =>
    `Scenario: ${at}\nGiven the shop is open\nWhen I order item${at}\nThen I see item${at}`;
  const features = times(4, (file) => [
    `features/${file}.feature`,
    [`Feature: ${file}`, ...times(SCENARIOS / 4, scenario)].join('\n'),
  ]);
  const files = { ...Object.fromEntries(features), 'package.json': '{}', 'server.js': SERVER };
  const define = (write: (name: string, item: string, body: string) => string): string =>
    Object.entries(STEPS)
      .map(([name, body]) => write(name, name.includes('{') ? 'item' : '', body))
      .join('\n');
  return [
    {
      files: {
        ...files,
        'steps.js': `const { addSteps, fixture, serve } = require('fredastaire');
          const shop = fixture(() => serve('node server.js'), { per: 'run' });
          const own = require('fredastaire/playwright').playwright(async () => ({ baseURL: (await shop()).url, launch: ${LAUNCH} }));
          ${define((name, item, body) => `addSteps('${name}', async (${item}) => { const page = await own.page(); ${body} });`)}`,
      },
      args: [
        'node_modules/fredastaire/dist/src/cli/main.js',
        'test',
        'features',
        '--require',
        'steps.js',
        '--workers',
        '2',
        ...DOT,
      ],
      says: new RegExp(`\\s${SCENARIOS} passing`),
      tally: SCENARIOS,
      warmsUp: true,
    },
    {
      files: {
        ...files,
        'steps.js': `const { Given } = require('playwright-bdd').createBdd();
          ${define((name, item, body) => `Given('${name}', async ({ page }, ${item}) => { ${body} });`)}`,
        'playwright.config.js': `module.exports = {
          testDir: require('playwright-bdd').defineBddConfig({ features: 'features/*.feature', steps: 'steps.js' }),
          fullyParallel: true, workers: 2, reporter: 'dot',
          webServer: { command: 'node server.js', port: ${PORT}, env: { PORT: '${PORT}' } },
          use: { launchOptions: ${LAUNCH} },
        };`,
        // Its two commands, one after the other. The second runs in this process, so that no third one is timed.
        'run.js': `require('child_process').execFileSync(process.execPath, ['node_modules/.bin/bddgen']);
          process.argv.push('test');
          require('@playwright/test/cli');`,
      },
      args: ['run.js'],
      says: new RegExp(`\\s${SCENARIOS} passed`),
      tally: SCENARIOS,
      warmsUp: true,
      installs: ['playwright-bdd@9.2.1', `@playwright/test@${playwrightVersion()}`],
    },
  ];
}

function playwrightVersion(): string {
  return (require('playwright-core/package.json') as { version: string }).version;
}

export const browserWorkloads: Workload[] = [
  {
    name: `2 workers: ${SCENARIOS} scenarios in Chromium`,
    beside: 'playwright-bdd 9',
    limit: { time: 0.9 },
    pairs: 3,
    make: contestants,
  },
];
