import { inspect } from 'node:util';
import { expect } from 'chai';
import { maskText } from '../../steps/failures/secrets';

describe('secrets in printed text', () => {
  const data = {
    pin: 'HUSH',
    db_pass: 'HUSH',
    'set-cookie': [`sid=HUSH${'x'.repeat(80)}`, 'HUSH'],
    credentials: { key: 'HUSH', inner: { more: 'HUSH'.repeat(20) }, last: 'HUSH' },
    dbPass: 'HUSH',
    DBPwd: 'HUSH',
    url: 'postgres://ada:HUSH@HUSH@db/x',
    rawHeaders: ['Accept', 'all', 'Set-Cookie', 'sid=HUSH'],
    compass: 'north',
  };

  for (const text of [inspect(data), JSON.stringify(data, undefined, 2)]) {
    it('are masked under short names, and over several lines', () => {
      expect(maskText(text)).to.include('north').and.not.include('HUSH');
    });
  }

  it('are masked in JSON within JSON', () => {
    const line = JSON.stringify({ body: JSON.stringify({ password: 'a&HUSH', user: 'ada' }) });
    expect(maskText(line)).to.include('ada').and.not.include('HUSH');
  });

  it('leave the host of a URL, and a word that only ends like the name of a secret', () => {
    expect(maskText('{"db":"pg://u:p@ss@host","mail":"a@b"}')).to.equal(
      '{"db":"pg://u:***@host","mail":"a@b"}',
    );
    expect(maskText('bypass: yes')).to.equal('bypass: yes');
  });
});
