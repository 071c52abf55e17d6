import { expect } from 'chai';
import { fromXml } from 'fredastaire/match';
import { paths, refuses } from './support';

const declaring = (encoding, body) => `<?xml version="1.0" encoding="${encoding}"?>\r\n${body}`;
const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('fromXml', () => {
  for (const prefix of ['soap', 'soapenv', 'SOAP-ENV']) {
    it(`drops the prefix ${prefix}, and keeps xmlns as written`, () => {
      const xml = `<P:Envelope xmlns:P="urn:s"><P:Body><Order xmlns="urn:o" P:id="007"/></P:Body></P:Envelope>`;
      expect(fromXml(xml.replace(/\bP\b/g, prefix))).to.eql({
        Envelope: { [`@xmlns:${prefix}`]: 'urn:s', Body: { Order: { '@xmlns': 'urn:o', '@id': '007' } } },
      });
    });
  }

  const documents = {
    'empty elements': ['<a><b/><c></c><d> \n </d></a>', { b: '', c: '', d: '' }],
    'text beside an attribute': ['<a unit=" kg "> 007 </a>', { '@unit': 'kg', '#text': '007' }],
    'mixed text': ['<a>one <b/>two</a>', { '#text': 'one two', b: '' }],
    'text after an element': ['<a> <b/>one<c/></a>', { b: '', '#text': 'one', c: '' }],
    'repeats that are apart': ['<a><z>1</z><b/><p:z>2</p:z><z>3</z></a>', { z: ['1', '2', '3'], b: '' }],
    references: ['<a>&#233;&#x1F680;&lt;&gt;&quot;&apos;&amp;lt;</a>', 'é🚀<>"\'&lt;'],
    'CDATA and comments': ['<a>x<!-- y --><![CDATA[<&amp;>]]><?note z?></a>', 'x<&amp;>'],
    CRLF: ['<a>\r\nx\r\ny\r\n</a>\r\n', 'x\ny'],
    'a no-break space': ['<a> \u00a0 </a>', '\u00a0'],
    'a byte-order mark': ['\ufeff<?xml version="1.0"?><a>x</a>', 'x'],
    'a DOCTYPE with no entities': ['<!DOCTYPE a SYSTEM "a.dtd"><a>x</a>', 'x'],
    'attributes that would collide': [
      '<a p:id="1" q:id="2" id="3" p:n="4"/>',
      { '@p:id': '1', '@q:id': '2', '@id': '3', '@n': '4' },
    ],
    'a name that ends in a colon': ['<a><b:/></a>', { 'b:': '' }],
    "Object's own names": [
      '<a><__proto__><x>1</x></__proto__><constructor/></a>',
      JSON.parse('{ "__proto__": { "x": "1" }, "constructor": "" }'),
    ],
  };

  for (const [name, [xml, a]] of Object.entries(documents)) {
    it(`reads ${name}`, () => {
      expect(JSON.stringify(fromXml(xml))).to.equal(JSON.stringify({ a }));
    });
  }

  it('makes arrays of the names in lists, at any level', () => {
    expect(fromXml('<a><p:b><b>1</b><b>2</b></p:b><c/></a>', { lists: ['b', 'p:c', 'd'] })).to.eql({
      a: { b: [{ b: ['1', '2'] }], c: [''] },
    });
  });

  const encodings = {
    'UTF-8': [Buffer.from('<a>é€</a>'), 'é€'],
    'UTF-8 whose mark overrules its declaration': [
      Buffer.from(`\ufeff${declaring('ISO-8859-1', '<a>é</a>')}`),
      'é',
    ],
    'UTF-16LE': [utf16(`\ufeff${declaring('UTF-16', '<a>é🚀</a>')}`), 'é🚀'],
    'UTF-16BE': [utf16('\ufeff<a>é🚀</a>').swap16(), 'é🚀'],
    'ISO-8859-1': [latin1(declaring('ISO-8859-1', '<a>é</a>')), 'é'],
    'Windows-1252': [latin1(declaring('windows-1252', '<a>é\x80</a>')), 'é€'],
    Shift_JIS: [latin1(declaring('Shift_JIS', '<a>\x82\xa0</a>')), 'あ'],
    ASCII: [latin1(declaring('US-ASCII', '<a>e</a>')), 'e'],
    'part of a larger array': [new TextEncoder().encode('..<a>é</a>..').subarray(2, -2), 'é'],
    'an ArrayBuffer': [new TextEncoder().encode('<a>é</a>').buffer, 'é'],
  };

  for (const [name, [bytes, a]] of Object.entries(encodings)) {
    it(`decodes ${name}`, () => expect(fromXml(bytes)).to.eql({ a }));
  }

  it('refuses bytes that it would have to guess at', () => {
    refuses(
      () => fromXml(latin1('<a>\n\né</a>')),
      'ENCODING',
      'XML:3 is not valid UTF-8. Declare the encoding',
    );
    refuses(
      () => fromXml(latin1(declaring('EBCDIC', '<a/>'))),
      'ENCODING',
      'in EBCDIC, which cannot be read',
    );
    for (const bytes of [utf16('<a/>'), utf16('<a/>').swap16(), Buffer.from(declaring('utf-16', '<a/>'))]) {
      refuses(() => fromXml(bytes), 'ENCODING', 'does not start with a byte-order mark');
    }
  });

  const malformed = {
    'a wrong end tag': ['<a>\r\n🚀🚀<b>\r\n</a>', 'line 3: the end tag does not match <b>'],
    'a document that is cut off': ['<a>\n<b>1</b>', 'line 2: unclosed tag: a'],
    'two roots': ['<a/>\n<b/>', 'line 2: documents may contain only one root'],
    'an unknown entity': ['<a>\n&nbsp;\n&</a>', 'line 2: undefined entity'],
    'a stray ampersand': [
      '<a><!-- & --><![CDATA[&]]>\nR&D\n\n</a>',
      'line 2: an "&" must be written as "&amp;"',
    ],
    'a repeated attribute': ['<a b="1" b="2"/>', 'line 1: duplicate attribute'],
    'half a character': ['<a>\n\ud83d<b/></a>', 'line 2: half of a surrogate pair'],
    nothing: ['', 'line 1: document must contain a root'],
    JSON: ['{"error":502}', `near '{"error":502}'`],
    'declared entities': ['<!DOCTYPE a [<!ENTITY x "y">]><a/>', 'DOCTYPE that declares entities'],
  };

  for (const [name, [xml, text]] of Object.entries(malformed)) {
    it(`refuses ${name}`, () => void refuses(() => fromXml(xml), 'INVALID_XML', text));
  }

  it('reads and matches 1,000 levels, and refuses more', () => {
    const nested = (depth, text) => `${'<a>'.repeat(depth)}${text}${'</a>'.repeat(depth)}`;
    const read = (text) => fromXml(nested(1000, text), { lists: ['a'] });
    expect(paths(read('x'), read('y'))).to.eql([new Array(1000).fill('a[0]').join('.')]);
    refuses(() => fromXml(nested(1001, '')), 'TOO_DEEP', '1,000 levels deep at line 1');
  });

  it('refuses more than 100 MB', () => {
    refuses(() => fromXml(new Uint8Array(100_000_001)), 'FILE_TOO_LARGE', '100 MB');
    refuses(() => fromXml('é'.repeat(50_000_001)), 'FILE_TOO_LARGE', '100 MB');
  });

  it('refuses wrong arguments', () => {
    refuses(() => fromXml(undefined), 'INVALID_ARGUMENT', 'but got undefined');
    for (const options of [null, ['a'], { list: ['a'] }, { lists: 'a' }, { lists: [1] }]) {
      refuses(() => fromXml('<a/>', options), 'INVALID_ARGUMENT', "{ lists: ['Item'] }");
    }
  });
});

describe('fromXml with xmlns: false', () => {
  it('drops namespace declarations, and nothing else', () => {
    const xml = '<a xmlns:n="urn:n" n:id="1" xmlnsish="2"><b xmlns="urn:b">text</b></a>';
    expect(fromXml(xml, { xmlns: false })).to.eql({ a: { '@id': '1', '@xmlnsish': '2', b: 'text' } });
    expect(fromXml(xml, { xmlns: true })).to.eql(fromXml(xml));
    refuses(() => fromXml(xml, { xmlns: 'no' } as never), 'INVALID_ARGUMENT', '{ xmlns: false }');
  });
});
