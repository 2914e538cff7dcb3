// A server, and `connect`. types.d.ts documents its methods.
'use strict';

const {Connection} = require('./connection.js');
const {UnavailableError} = require('./errors.js');
const {startPrivateServer} = require('./private-server.js');
const {Request} = require('./request.js');
const {Session, evaluation, toSessionInfo} = require('./session.js');
const {SessionState, checkNames, mergeOptions, uniqueName} = require('./state.js');

/** @typedef {import('./types.js').ConnectOptions} ConnectOptions */
/** @typedef {import('./types.js').Server} Interface */

// Long enough for a server that was started just now, and short enough to report a wrong address.
const SECONDS_TO_CONNECT = 5;
const SECONDS_TO_TIDY = 2;

/** @implements {Interface} */
class Server {
  #connection;
  #stop;
  /** @type {Map<string, import('./session.js').State>} */
  #states = new Map();

  /**
   * @param {import('./state.js').Connection} connection
   * @param {() => Promise<void>} [stop] Stops a private server.
   */
  constructor(connection, stop) {
    this.#connection = connection;
    this.#stop = stop;
    this.address = connection.address;
  }

  async [Symbol.asyncDispose]() {
    await this.close();
  }

  /** @type {Interface['session']} */
  session(name) {
    return new Session(this.#connection, this.#states, name);
  }

  /** @type {Interface['eval']} */
  async eval(code, bindings = {}, options = {}) {
    const state = new SessionState(`temporary-${uniqueName()}`, true);
    const checked = mergeOptions({}, options);
    const fields = {...evaluation(state, code, bindings, checked), temporarySession: true};
    return (await new Request(this.#connection, state, checked).send('Evaluate', fields)).value;
  }

  async sessions() {
    return (await this.#connection.pages('ListSessions', 'sessions', {})).map(toSessionInfo);
  }

  async close() {
    // A server that is out of reach closes them once they are idle.
    await Promise.allSettled([...this.#states.values()].filter(({temporary}) => temporary).map(
        ({name}) => this.#connection.call('CloseSession', {session: name},
                                          {within: SECONDS_TO_TIDY})));
    this.#connection.close();
    await this.#stop?.();
  }
}

/**
 * @param {string | ConnectOptions} [address]
 * @param {ConnectOptions} options
 * @returns {Promise<Interface>}
 */
async function connect(address, options = {}) {
  if (address && typeof address === 'object') return connect(undefined, address);
  checkNames(options, ['token', 'tls', 'tlsCa', 'insecure', 'retryFor', 'binary', 'flags']);
  const {TARRY_SERVER, TARRY_TOKEN, TARRY_TLS_CA} = process.env;
  const {token = TARRY_TOKEN, tlsCa = TARRY_TLS_CA, retryFor = Infinity, flags} = options;
  const remote = address || TARRY_SERVER;
  let connection;
  let stop;
  if (remote) {
    if (flags?.length) {
      throw new TypeError(`flags are for a private server, but the server is ${remote}`);
    }
    connection = new Connection(remote, {...options, token, tlsCa});
  } else {
    const own = await startPrivateServer(options);
    // If it dies, it will not come back.
    connection = new Connection(own.address, {token: own.token, retryFor: Math.min(retryFor, 1)});
    stop = own.stop;
  }
  const server = new Server(connection, stop);
  try {
    await connection.call('GetStats', {}, {patience: Math.min(retryFor, SECONDS_TO_CONNECT)});
  } catch (error) {
    await server.close();
    if (!(error instanceof UnavailableError)) throw error;
    throw new UnavailableError(
        `${error.message}\nStart one with \`tarry serve\`, or check the address and tls.`,
        error.code);
  }
  return server;
}

module.exports = {connect};
