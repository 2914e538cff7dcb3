// The package's exports. index.d.ts documents them.
'use strict';

const {Cycle, Float, Opaque, Ratio, Table} = require('./data.js');
const {
  AuthenticationError, DataLossError, DeadlockError, EvaluationError, InterruptError,
  MemoryLimitError, NotFoundError, OutputLimitError, SchemeError, ServerError, StartError,
  TarryError, TimeLimitError, UnavailableError,
} = require('./errors.js');
const {connect} = require('./server.js');

// Node finds the names for `import` by reading this literal, so it must stay a plain list.
module.exports = {
  AuthenticationError, Cycle, DataLossError, DeadlockError, EvaluationError, Float, InterruptError,
  MemoryLimitError, NotFoundError, Opaque, OutputLimitError, Ratio, SchemeError, ServerError,
  StartError, Table, TarryError, TimeLimitError, UnavailableError, connect,
};
