export { assertShape } from './compare';
export { chaiShape } from './chai-shape';
export { compareShape, type ShapeCheck, type ShapeReport } from './compare';
export { fromColumns, type Columns } from './formats/from-columns';
export { fromXml, type XmlElement, type XmlOptions, type XmlValue } from './formats/from-xml';
export {
  absent,
  allOf,
  anyOf,
  arrayOf,
  explain,
  implies,
  including,
  not,
  optional,
  same,
} from './combinators';
export type { Shape } from './shape';
