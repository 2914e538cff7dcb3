// Works out how a sheet was saved: its separator, which row is its header, and which columns hold
// numbers. docs/libraries/json-and-csv.md states the rules.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_CSV_SURVEY_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_CSV_SURVEY_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "interpreter/builtins/interchange/csv_scanner.h"
#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// scheme/tarry/csv/reading.scm has the same numbers.
enum class ColumnKind : std::uint8_t {
  kEmpty,  // As far as was looked.
  kText,
  kNumbers,
  kDropped,       // Empty, and with no name.
  kPlaceholders,  // Only marks such as N/A, as far as was looked.
  kFormatted,     // Numbers, of which some are written as in 1,200.50.
  kDeclared,      // Numbers in any format, as the caller says. Nothing else may stand there.
};

struct CsvHints {
  CsvDialect dialect;
  bool knows_separator = false;
  bool has_header = true;
  std::optional<std::size_t> title_lines;
};

struct CsvSurvey {
  CsvDialect dialect;
  std::size_t start = 0;          // Of the first row of data.
  std::vector<Value> names;       // The header's cells, as new strings.
  std::vector<ColumnKind> kinds;  // For each column that the header or any row has.
};

// Nothing if the text is not whole, and too little of it has come. Throws Error if it is in another
// format, or if its header is evidently data. It polls, and moves nothing.
std::optional<CsvSurvey> SurveyCsv(runtime::Context& context, const CsvText& text,
                                   const CsvHints& hints);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_CSV_SURVEY_H_
