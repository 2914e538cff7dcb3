// The interfaces, against which the implementation is checked. Times are in seconds.

export interface ConnectOptions {
  /** The default is TARRY_TOKEN. */
  token?: string;
  /** Use TLS, trusting the system's authorities. */
  tls?: boolean;
  /** Use TLS, trusting the certificates in this file. The default is TARRY_TLS_CA. */
  tlsCa?: string;
  /** Send the token beyond loopback without TLS. */
  insecure?: boolean;
  /** For how many seconds a call that loses its connection keeps trying. The default is 30. */
  retryFor?: number;
  /** A private server's program. The default is TARRY_BINARY, or else tarry on PATH. */
  binary?: string;
  /** A private server's flags, which are those of `tarry serve`. */
  flags?: readonly string[];
}

export interface Options {
  /** In seconds, less waits for input and callbacks. */
  timeout?: number;
  /** Of the whole session, in bytes. */
  memory?: number;
  outputBytes?: number;
  dataBytes?: number;
  dataDepth?: number;
  codeDepth?: number;
  integerBits?: number;
  printedValueBytes?: number;
  /** If the request fails, it leaves no trace. */
  atomic?: boolean;
  /** What positions in errors call the code. */
  fileName?: string;
  /** Standard input, or a function that gives its next piece, and nothing at its end. */
  input?: Piece | (() => Piece | null | undefined | Promise<Piece | null | undefined>);
  /** Aborting interrupts the request, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** A handler may be async, and the request waits for it. */
  onOutput?: (text: string) => unknown;
  onErrorOutput?: (text: string) => unknown;
  onDisplay?: (display: Display) => unknown;
  /** The default is to emit a RollbackWarning. */
  onRollback?: (rollback: Rollback) => unknown;
}

export type Piece = string | Uint8Array;
/** Text, bytes, a local file by its `file:` URL, a Blob, or a stream or other source of pieces. */
export type Content = Piece | URL | Blob | Iterable<Piece> | AsyncIterable<Piece>;
/** Variables that only one request sees. A function among them can be called from Scheme. */
export type Bindings = Readonly<Record<string, unknown>>;

export interface Server extends AsyncDisposable {
  readonly address: string;
  /** The session of that name, which is made at its first use; or a new, temporary one. */
  session(name?: string): Session;
  /** Like Session.eval, in a session that lasts only as long as this request's call. */
  eval<T = unknown>(code: string, bindings?: Bindings, options?: Options): Promise<T>;
  /** All that this client's token can see, in order of name. */
  sessions(): Promise<SessionInfo[]>;
  /** Closes the temporary sessions and the connection, and stops a private server. */
  close(): Promise<void>;
}

/**
 * Keeps definitions, files and a history. Its requests run one at a time, in the order asked.
 * Disposing closes a temporary session, and leaves a named one.
 */
export interface Session extends AsyncDisposable {
  readonly name: string;
  /** Another handle on this session, whose requests have these options too. */
  options(options: Options): Session;
  /** Gives the last form's value: undefined if it has none, and an array if it has several. */
  eval<T = unknown>(code: string, bindings?: Bindings, options?: Options): Promise<T>;
  /** Like `eval`, but gives the whole Result, which has the output: none is printed. */
  run<T = unknown>(code: string, bindings?: Bindings, options?: Options): Promise<Result<T>>;
  /** Applies the procedure of that name to data. No code is read or compiled. */
  call<T = unknown>(procedure: string, ...args: unknown[]): Promise<T>;
  /** Goes back to before the last request, or before the one whose Result has that number. */
  undo(to?: number): Promise<void>;
  /** Stops the request in progress, which rejects with InterruptError. False if there was none. */
  interrupt(): Promise<boolean>;
  /** Makes an independent copy, which is temporary unless it is given a name. */
  fork(name?: string): Promise<Session>;
  /** Resolves once the session is on disk. The server needs --state-dir. */
  save(): Promise<Saved>;
  /** Deletes the session, and what was saved of it. A later request would make a new one. */
  close(): Promise<void>;
  /** What the session is doing. It answers while the session is busy. */
  info(): Promise<SessionInfo>;
  /** What a name means in this session, if it is bound. */
  describe(name: string): Promise<string | undefined>;
  /** The bound names that start with the last word of `prefix`. */
  complete(prefix: string): Promise<string[]>;
  /** Makes one of the session's files. This and `deleteFile` can be undone. */
  putFile(path: string, content: Content): Promise<void>;
  getFile(path: string): Promise<Uint8Array>;
  /** Rejects if the file is not valid in the encoding, whose default is UTF-8. */
  getText(path: string, encoding?: string): Promise<string>;
  /** Copies one of the session's files to a local path, or to a stream, which is left open. */
  download(path: string, to: string | URL | Sink): Promise<void>;
  deleteFile(path: string): Promise<void>;
  /** The session's files, in order of path. */
  files(): Promise<FileInfo[]>;
}

/** Such as one of Node's writable streams. */
export interface Sink {
  write(data: Uint8Array, done: (error?: Error | null) => void): unknown;
}

/** All that a request gave. Output that went to a handler or was printed is not repeated. */
export interface Result<T = unknown> {
  /** As `eval` gives it. */
  value: T;
  values: unknown[];
  /** The values as Scheme's `write` prints them. */
  printed: string[];
  output: string;
  errorOutput: string;
  displays: Display[];
  /** For `undo`. */
  number: number;
  seconds: number;
  exitCode: number | undefined;
  rollback: Rollback | undefined;
}

/** A place in Scheme source. Lines and columns count from 1. */
export interface Location {
  procedure: string | undefined;
  file: string | undefined;
  line: number | undefined;
  column: number | undefined;
}

/** A table, plot or other thing that the program showed. */
export interface Display {
  text: string;
  mediaType: string;
  data: string;
}

/** The session went back to a save. */
export interface Rollback {
  message: string;
  /** Of the last request that was kept, if that is known. */
  number?: number;
}

export interface Saved {
  /** Of the last request that is on disk. */
  number: number;
  size: number;
  notKept: string[];
}

export interface FileInfo {
  path: string;
  size: number;
}

export interface SessionInfo {
  name: string;
  /** Such as "idle", "running", "waiting_for_input" or "saved". */
  state: string;
  lastNumber: number;
  queuedRequests: number;
  memoryBytes: number;
  idleSeconds: number;
}
