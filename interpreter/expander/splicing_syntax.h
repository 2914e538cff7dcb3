// The let-syntax and letrec-syntax of R6RS, whose forms are spliced into the body around them.
//
// They cannot open a scope, since their forms' definitions belong outside it and may go on using
// the macros. So each macro is bound in the enclosing scope under a hidden name, and the
// identifiers in the forms get an Alias that leads a keyword to that name. The others need it too,
// since datum->syntax may make a keyword from any of them.

#ifndef INTERPRETER_EXPANDER_SPLICING_SYNTAX_H_
#define INTERPRETER_EXPANDER_SPLICING_SYNTAX_H_

#include <vector>

#include "interpreter/reader/syntax.h"

namespace tarry::expander {

class Expander;

// Each binds the macros, and gives the forms.
std::vector<const reader::Syntax*> SpliceLetSyntax(Expander& expander, const reader::Syntax& form);
std::vector<const reader::Syntax*> SpliceLetrecSyntax(Expander& expander,
                                                      const reader::Syntax& form);

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_SPLICING_SYNTAX_H_
