/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />

export * from './types.js';

import type {ConnectOptions, Location, Result, Server} from './types.js';

/** Connects to HOST:PORT, or else to TARRY_SERVER, or else starts a private server. */
export function connect(address?: string, options?: ConnectOptions): Promise<Server>;
export function connect(options: ConnectOptions): Promise<Server>;

/** An exact fraction, in its lowest terms. */
export class Ratio {
  constructor(numerator: bigint | number, denominator: bigint | number);
  readonly numerator: bigint;
  readonly denominator: bigint;
  /** Its value as a number. */
  valueOf(): number;
}

/** Sends a whole number as an inexact one: `new Float(1)` is 1.0. */
export class Float {
  constructor(value: number);
  readonly value: number;
}

/** A hash table that no Map can hold, since it has both 1 and 1.0 as keys, say. */
export class Table {
  constructor(entries: [unknown, unknown][]);
  readonly entries: [unknown, unknown][];
}

/** Stands for a Scheme value that has no form as data, such as a procedure. */
export class Opaque {
  constructor(text: string);
  readonly text: string;
}

/** Stands where a Scheme value contains itself. */
export class Cycle {}

/** The base of this package's errors. */
export class TarryError extends Error {}
/** A private server could not be started. */
export class StartError extends TarryError {}
/** A callback or a handler asked something of the session that is waiting for it. */
export class DeadlockError extends TarryError {}

/** A request ran, and failed. The session goes on. `cause` is what a callback threw, if any did. */
export class EvaluationError extends TarryError {
  /** With the position, the source line and the backtrace. */
  readonly report: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** Innermost first. */
  readonly backtrace: Location[];
  readonly result: Result;
}
/** The program raised an error that it did not catch. */
export class SchemeError extends EvaluationError {}
/** The request passed its `timeout`. */
export class TimeLimitError extends EvaluationError {}
/** The session passed its `memory`. */
export class MemoryLimitError extends EvaluationError {}
/** The request passed its `outputBytes`. */
export class OutputLimitError extends EvaluationError {}
/** The request was interrupted. */
export class InterruptError extends EvaluationError {}

/** A call was refused or lost. */
export class ServerError extends TarryError {
  /** gRPC's status, such as "RESOURCE_EXHAUSTED". */
  readonly code: string;
  /** How often the call was tried. */
  readonly attempts: number;
}
/** The server could not be reached in time. A request that had been sent may have run. */
export class UnavailableError extends ServerError {}
/** The token is missing or wrong. */
export class AuthenticationError extends ServerError {}
/** The server has no such session, file or request. */
export class NotFoundError extends ServerError {}
/** The request was lost in a rollback, or the saved session cannot be read. */
export class DataLossError extends ServerError {}
