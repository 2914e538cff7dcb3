// What images may take for granted of the base.
// promised.txt holds all that any release has promised, and so only ever grows.

#ifndef TESTS_INTERPRETER_IMAGE_PROMISE_H_
#define TESTS_INTERPRETER_IMAGE_PROMISE_H_

#include <set>
#include <string>

namespace tarry {

inline constexpr const char* kPromisedPath = "tests/interpreter/image/promised.txt";

// Each line is a subject and then its terms, all of which must go on holding.
//
//   map: 2 3 4 5 6 7 8                  the counts of arguments that it takes
//   promise: fields(state,content)
//   (scheme base): library
using Promises = std::set<std::string>;  // A subject with one term.

Promises PromisesOfThisRelease();
Promises ParsePromises(const std::string& text);
std::string FormatPromises(const Promises& promises);

}  // namespace tarry

#endif  // TESTS_INTERPRETER_IMAGE_PROMISE_H_
