export { IwkitError, isIwkitError, type ErrorCode } from './common/errors.js';
