import type { Contestant } from './contestant';

/** The same run with an HTML report. It must end with a page that says it passed, which the first one written does not. */
export function withReport(contestant: Contestant): Contestant {
  const files = {
    ...contestant.files,
    'package.json': JSON.stringify({ fredastaire: { report: 'report.html' } }),
    'proof.cjs': `process.on('exit', () => {
      if (!require('fs').readFileSync('report.html', 'latin1').includes('<title>Passed')) console.log('no report');
    });`,
  };
  const says = new RegExp(`${contestant.says.source}(?![^]*no report)`);
  return { ...contestant, files, says, args: ['--require', './proof.cjs', ...contestant.args] };
}
