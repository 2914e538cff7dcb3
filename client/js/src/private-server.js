// A server that belongs to one client. It takes only a token that we make, and stops when our end
// of its standard input closes.
'use strict';

const {spawn} = require('node:child_process');
const {randomBytes} = require('node:crypto');
const {mkdtemp, rm, writeFile} = require('node:fs/promises');
const {tmpdir} = require('node:os');
const {join} = require('node:path');
const {StartError} = require('./errors.js');

/** @typedef {{address: string, token: string, stop: () => Promise<void>}} PrivateServer */

// The user's flags override these.
const DEFAULTS = ['--listen=127.0.0.1:0', '--grace=10ms', '--log-level=off', '--idle=3650d'];

/**
 * @param {string} binary
 * @param {NodeJS.ErrnoException} error
 */
function cannotRun(binary, error) {
  if (error.code !== 'ENOENT') return new StartError(`cannot run ${binary}: ${error.message}`);
  return new StartError(
      `cannot start a server: found no program "${binary}". Put tarry on PATH, or name it with ` +
      'the option binary or TARRY_BINARY; or give a running server\'s address, or set ' +
      'TARRY_SERVER');
}

/**
 * @param {string} binary
 * @param {string[]} flags
 * @returns {Promise<Omit<PrivateServer, 'token'>>}
 */
function launch(binary, flags) {
  // In a session of its own, it does not get the terminal's Ctrl-C.
  const child = spawn(binary, ['serve', '--supervised', ...flags], {detached: true});
  const pipes = /** @type {any[]} */ (child.stdio);
  const ended = new Promise((resolve) => child.once('exit', resolve));
  const stop = async () => {
    child.ref();
    child.kill();
    await ended;
  };
  return new Promise((resolve, reject) => {
    let output = '';
    let log = '';
    child.on('error', (error) => reject(cannotRun(binary, error)));
    child.on('close', () => reject(new StartError(`${binary} did not start: ${log.trim()}`)));
    child.stderr.on('data', (text) => log = (log + text).slice(-4096));
    child.stdout.on('data', (text) => {
      const ready = /^grpc listening on (.*)\n/.exec(output += text);
      if (!ready) return;
      for (const handle of [child, ...pipes]) handle.unref();  // It must not keep Node alive.
      resolve({address: ready[1], stop});
    });
  });
}

/**
 * @param {import('./types.js').ConnectOptions} options
 * @returns {Promise<PrivateServer>}
 */
async function startPrivateServer({binary, flags = []}) {
  if (!Array.isArray(flags)) {
    throw new TypeError('flags must be an array, such as ["--memory", "1G"]');
  }
  const nameOf = (/** @type {string} */ flag) => flag.split('=')[0];
  const defaults = DEFAULTS.filter((flag) => !flags.map(nameOf).includes(nameOf(flag)));
  const token = randomBytes(32).toString('hex');
  const folder = await mkdtemp(join(tmpdir(), 'tarry-'));  // Only its owner can enter it.
  try {
    const tokens = join(folder, 'tokens');
    // With a fixed folder, a later server finds what this one saved in --state-dir.
    await writeFile(tokens, `${token} folder=private\n`);
    const program = binary || process.env.TARRY_BINARY || 'tarry';
    return {token, ...await launch(program, [...flags, ...defaults, '--tokens', tokens])};
  } finally {
    await rm(folder, {recursive: true});
  }
}

module.exports = {startPrivateServer};
