// The errors. index.d.ts documents them.
'use strict';

class TarryError extends Error {
  get name() {
    return this.constructor.name;
  }
}

class StartError extends TarryError {}
class DeadlockError extends TarryError {}

/**
 * @param {any} message A Location of the protocol.
 * @returns {import('./types.js').Location}
 */
function toLocation(message) {
  return {
    procedure: message?.procedure || undefined,
    file: message?.file || undefined,
    line: message?.line || undefined,
    column: message?.column || undefined,
  };
}

class EvaluationError extends TarryError {
  /**
   * @param {any} error An Error of the protocol.
   * @param {import('./types.js').Result} result
   * @param {ErrorOptions} [options]
   */
  constructor(error, result, options) {
    super(error.message, options);
    const {file, line, column} = toLocation(error.location);
    /** @type {string} */
    this.report = error.report;
    this.file = file;
    this.line = line;
    this.column = column;
    /** @type {import('./types.js').Location[]} */
    this.backtrace = error.backtrace.map(toLocation);
    this.result = result;
    Object.defineProperty(this, 'result', {enumerable: false});  // It would swamp a log.
  }
}

class SchemeError extends EvaluationError {}
class TimeLimitError extends EvaluationError {}
class MemoryLimitError extends EvaluationError {}
class OutputLimitError extends EvaluationError {}
class InterruptError extends EvaluationError {}

class ServerError extends TarryError {
  /**
   * @param {string} message
   * @param {string} code
   */
  constructor(message, code) {
    super(message);
    this.code = code;
    this.attempts = 1;
  }
}

class UnavailableError extends ServerError {}
class AuthenticationError extends ServerError {}
class NotFoundError extends ServerError {}
class DataLossError extends ServerError {}

/**
 * Makes a handler for `catch` that passes over these refusals.
 * @param {...string} codes
 */
function ignoring(...codes) {
  return (/** @type {unknown} */ error) => {
    if (!(error instanceof ServerError && codes.includes(error.code))) throw error;
  };
}

module.exports = {
  AuthenticationError, DataLossError, DeadlockError, EvaluationError, InterruptError,
  MemoryLimitError, NotFoundError, OutputLimitError, SchemeError, ServerError, StartError,
  TarryError, TimeLimitError, UnavailableError, ignoring,
};
