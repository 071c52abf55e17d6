/** An element with attributes or child elements, or the document. */
export interface XmlElement {
  [name: string]: XmlValue;
}

export type XmlValue = string | XmlElement | (string | XmlElement)[];

export interface TreeOptions {
  /** The local names of elements that are always arrays. */
  lists: ReadonlySet<string>;
  /** Whether namespace declarations are kept. */
  xmlns: boolean;
}

interface OpenElement {
  name: string;
  /** Undefined while the element has nothing but text. */
  content: XmlElement | undefined;
  text: string;
}

const DECLARATION = /^xmlns(:|$)/;
const NOT_SPACE = /[^ \t\r\n]/;

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1) || name;
}

/** Drops XML's white space alone: a no-break space is content. */
function trim(text: string): string {
  const start = text.search(NOT_SPACE);
  if (start < 0) return '';
  let end = text.length;
  while (!NOT_SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

function attributeKey(name: string): string {
  return `@${name.startsWith('xmlns:') ? name : localName(name)}`;
}

function contentOf(attributes: Record<string, string>, xmlns: boolean): XmlElement | undefined {
  const entries = Object.entries(attributes).filter(([name]) => xmlns || !DECLARATION.test(name));
  if (entries.length === 0) return undefined;
  const uses = new Map<string, number>();
  for (const [name] of entries) uses.set(attributeKey(name), (uses.get(attributeKey(name)) ?? 0) + 1);
  const content: XmlElement = {};
  for (const [name, value] of entries) {
    const key = attributeKey(name);
    content[uses.get(key) === 1 ? key : `@${name}`] = trim(value);
  }
  return content;
}

/** Builds the object for a document from its tags and text, in the order in which they come. */
export class XmlTree {
  readonly document: XmlElement = {};
  private readonly parents: OpenElement[] = [];
  private current: OpenElement = { name: '', content: this.document, text: '' };

  constructor(private readonly options: TreeOptions) {}

  get depth(): number {
    return this.parents.length;
  }

  open(name: string, attributes: Record<string, string>): void {
    // Text that came before this element keeps its place among the keys.
    const { current } = this;
    current.content ??= NOT_SPACE.test(current.text) ? { '#text': '' } : {};
    this.parents.push(current);
    this.current = { name, content: contentOf(attributes, this.options.xmlns), text: '' };
  }

  addText(text: string): void {
    const { current } = this;
    current.text += text;
    if (current.content && NOT_SPACE.test(text)) current.content['#text'] = '';
  }

  /** Returns the name of the element that it closed. */
  close(): string {
    const { name, content, text } = this.current;
    if (content && '#text' in content) content['#text'] = trim(text);
    this.current = this.parents.pop() as OpenElement;
    this.add(this.current.content as XmlElement, localName(name), content ?? trim(text));
    return name;
  }

  private add(parent: XmlElement, name: string, child: string | XmlElement): void {
    const earlier = Object.hasOwn(parent, name) ? parent[name] : undefined;
    if (Array.isArray(earlier)) {
      earlier.push(child);
      return;
    }
    const first = this.options.lists.has(name) ? [child] : child;
    const value = earlier === undefined ? first : [earlier, child];
    // Defined, since assigning to `__proto__` would set the prototype.
    Object.defineProperty(parent, name, { value, enumerable: true, writable: true, configurable: true });
  }
}
