// What a client remembers about a session, and the options of its requests.
'use strict';

const {AsyncLocalStorage} = require('node:async_hooks');
const {randomBytes} = require('node:crypto');
const {DeadlockError} = require('./errors.js');

/** @typedef {import('./types.js').Options} Options */
/** @typedef {InstanceType<typeof import('./connection.js').Connection>} Connection */

/** Each limit's option, and its field in the protocol. */
const LIMITS = Object.entries({
  timeout: 'timeoutSeconds',
  memory: 'memoryBytes',
  outputBytes: 'outputBytes',
  dataBytes: 'dataBytes',
  dataDepth: 'dataDepth',
  codeDepth: 'codeDepth',
  integerBits: 'integerBits',
  printedValueBytes: 'printedValueBytes',
});
const OPTIONS = [...LIMITS.map(([name]) => name), 'atomic', 'fileName', 'input', 'signal',
                 'onOutput', 'onErrorOutput', 'onDisplay', 'onRollback'];

function uniqueName() {
  return randomBytes(16).toString('hex');
}

/**
 * A misspelt limit must not pass for none.
 * @param {object} options
 * @param {string[]} known
 */
function checkNames(options, known) {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`there is no option ${unknown}; there are ${known.join(', ')}`);
}

/**
 * @param {string} name
 * @param {any} value
 */
function checkPositive(name, value, whole = true) {
  if (value === undefined) return;
  if (!(whole ? Number.isSafeInteger(value) : Number.isFinite(value)) || value <= 0) {
    const kind = whole ? 'integer' : 'number';
    throw new RangeError(`${name} must be a positive ${kind}, not ${value}`);
  }
}

/**
 * @param {Options} base
 * @param {Options} more
 * @returns {Options}
 */
function mergeOptions(base, more = {}) {
  checkNames(more, OPTIONS);
  const given = Object.fromEntries(Object.entries(more).filter(([, value]) => value !== undefined));
  for (const [name] of LIMITS) checkPositive(name, given[name], name !== 'timeout');
  return {...base, ...given};
}

/** @param {Record<string, any>} options */
function limitsOf(options) {
  return Object.fromEntries(LIMITS.map(([name, field]) => [field, options[name]]));
}

class SessionState {
  /**
   * Once it is known to exist, requests no longer make it. So its loss is an error, and not a quiet
   * new start.
   */
  exists = false;
  /** @type {number | undefined} The count in the last outcome. */
  rollbacks;
  /** @type {Map<string, Function>} It may have stored any of them, so all stay until it closes. */
  functions = new Map();
  /** @type {Map<Function, string>} */
  #names = new Map();
  /** @type {Promise<unknown>} */
  #lastTurn = Promise.resolve();

  /**
   * @param {string} name
   * @param {boolean} temporary
   */
  constructor(name, temporary) {
    this.name = name;
    this.temporary = temporary;
  }

  /** @param {Function} callback */
  offer = (callback) => {
    let name = this.#names.get(callback);
    if (name === undefined) {
      // No other client may take it for one of its own, nor may this program's next run.
      const label = String(callback.name).replace(/[^ -~]/g, '?').slice(0, 64) || 'function';
      name = `${label}@${randomBytes(6).toString('hex')}`;
      this.#names.set(callback, name);
      this.functions.set(name, callback);
    }
    return name;
  };

  /**
   * Starts `work` once all that was asked for earlier has ended. Calls that are in flight together
   * could reach the server in any order, above all after a reconnect.
   * @template T
   * @param {() => Promise<T>} work
   * @param {AbortSignal} [signal]
   */
  inTurn(work, signal) {
    const earlier = this.#lastTurn;
    const result = abortable(earlier, signal).then(work);
    this.#lastTurn = Promise.allSettled([earlier, result]).then(() => {});
    return result;
  }
}

/**
 * Settles as `promise` does, unless the signal is aborted first.
 * @template T
 * @param {Promise<T>} promise
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
function abortable(promise, signal) {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/**
 * The sessions that wait for the code that is now running. What that code starts inherits this and
 * may outlive the wait, so each entry is emptied afterwards.
 * @type {AsyncLocalStorage<{key?: string}[]>}
 */
const waiting = new AsyncLocalStorage();

/** @type {(connection: Connection, session: string) => string} */
const keyOf = ({address, token}, session) => `${address} ${session} ${token}`;

/**
 * @template T
 * @param {Connection} connection
 * @param {string} session
 * @param {() => T} work
 */
async function keepWaiting(connection, session, work) {
  /** @type {{key?: string}} */
  const entry = {key: keyOf(connection, session)};
  try {
    return await waiting.run([...waiting.getStore()?.filter(({key}) => key) ?? [], entry], work);
  } finally {
    entry.key = undefined;
  }
}

/**
 * @param {Connection} connection
 * @param {string} session
 */
function checkNotWaiting(connection, session) {
  if (waiting.getStore()?.some(({key}) => key === keyOf(connection, session))) {
    throw new DeadlockError(`session ${session} is waiting for this function to return, so it ` +
                            'cannot take a request from it; use another session');
  }
}

module.exports = {
  SessionState, abortable, checkNames, checkNotWaiting, checkPositive, keepWaiting, limitsOf,
  mergeOptions, uniqueName,
};
