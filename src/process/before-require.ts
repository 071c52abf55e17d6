// `fredastaire test` has the workers of Mocha's `--parallel` load this before the user's files of `--require`.
// They load those files before any interface, so nothing else of ours could hear an error in one.
import { verdict } from './verdict';

verdict.beginLoading();
