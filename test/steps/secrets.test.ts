import { inspect } from 'node:util';
import { expect } from 'chai';
import { maskText } from '../../steps/failures/secrets';

describe('secrets in printed text', () => {
  const data = {
    pin: 'HUSH',
    db_pass: 'HUSH',
    'set-cookie': [`sid=HUSH${'x'.repeat(80)}`, 'HUSH'],
    credentials: { key: 'HUSH', inner: { more: 'HUSH'.repeat(20) }, last: 'HUSH' },
    compass: 'north',
  };

  for (const text of [inspect(data), JSON.stringify(data, undefined, 2)]) {
    it('are masked under short names, and over several lines', () => {
      expect(maskText(text)).to.include('north').and.not.include('HUSH');
    });
  }
});
