// An entry of its own, with the libraries for values and pictures. Only a run with snapshots loads it.
export { finish } from './finish';
export { match } from './match';
