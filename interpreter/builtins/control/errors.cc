// Raising, and error objects.
//
// R6RS's conditions are error objects too. A compound condition is a Condition whose origin is the
// list of its components. A simple one is a record that extends &condition, and the standard
// condition types have their names for uids. scheme/rnrs/conditions/private.sld has the rest.

#include <string>
#include <string_view>

#include "interpreter/builtins/control/primitives.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/machine.h"
#include "interpreter/runtime/make.h"
#include "interpreter/value/record_details.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::ErrorKind;
using runtime::Machine;

Value Raise(Context& context, Arguments arguments) {
  return Machine::Of(context).Raise(arguments[0]);
}

Value RaiseError(Context& context, Arguments arguments) {
  const Value irritants = runtime::MakeList(context, arguments.subspan(1));
  const Value error = runtime::MakeCondition(context, ErrorKind::kGeneral, arguments[0], irritants);
  As<Condition>(error).origin = kTrue;  // Tells it from the failure of a standard procedure.
  return Machine::Of(context).Raise(error);
}

Value Fail(Context& /*context*/, Arguments arguments) {
  throw runtime::Error(std::string(As<Symbol>(arguments[0]).name()) + ": " +
                           util::ToUtf8(As<String>(arguments[1]).view()),
                       {arguments.begin() + 2, arguments.end()});
}

Value GiveUp(Context& context, Arguments arguments) {
  Machine::Of(context).on_uncaught()(arguments[0]);
  return kTransfer;
}

Value Exit(Context& /*context*/, Arguments arguments) {
  const auto code = static_cast<int>(arguments[0].fixnum());
  throw runtime::Abort{code == 0 ? Status::kOk : Status::kError,
                       "the program exited with code " + std::to_string(code), code};
}

bool IsOfKind(Value object, ErrorKind kind) {
  return Is<Condition>(object) &&
         As<Condition>(object).kind == Value::Fixnum(static_cast<int>(kind));
}

bool IsReadError(Value object) {
  return IsOfKind(object, ErrorKind::kRead) || IsInstanceOf(object, "&lexical") ||
         IsInstanceOf(object, "&i/o-read");
}

bool IsFileError(Value object) {
  return IsOfKind(object, ErrorKind::kFile) || IsInstanceOf(object, "&i/o-filename");
}

bool IsErrorObject(Value object) {
  return Is<Condition>(object) || IsInstanceOf(object, "&condition");
}

template <bool (*kHolds)(Value)>
Value Predicate(Context& /*context*/, Arguments arguments) {
  return Value::Boolean(kHolds(arguments[0]));
}

// The first field of a simple condition if it is of the type, or else `otherwise`.
Value FieldOfSimpleCondition(Value object, std::string_view type, Value otherwise) {
  if (!IsErrorObject(object)) throw runtime::Error("expected an error object, got", {object});
  const auto fields = As<Record>(object).fields();
  return IsInstanceOf(object, type) && !fields.empty() ? fields.front() : otherwise;
}

Value Message(Context& context, Arguments arguments) {
  if (Is<Condition>(arguments[0])) return As<Condition>(arguments[0]).message;
  const Value name = As<RecordType>(As<Record>(arguments[0]).type).name;
  return FieldOfSimpleCondition(arguments[0], "&message",
                                runtime::MakeString(context, As<Symbol>(name).name()));
}

Value Irritants(Context& /*context*/, Arguments arguments) {
  if (Is<Condition>(arguments[0])) return As<Condition>(arguments[0]).irritants;
  return FieldOfSimpleCondition(arguments[0], "&irritants", kNull);
}

Value MakeCompoundCondition(Context& context, Arguments arguments) {
  ErrorKind kind = ErrorKind::kGeneral;
  for (Value rest = arguments[2]; rest.IsPair(); rest = Cdr(rest)) {
    if (IsReadError(Car(rest))) kind = ErrorKind::kRead;
    if (IsFileError(Car(rest))) kind = ErrorKind::kFile;
  }
  const Value condition = runtime::MakeCondition(context, kind, arguments[0], arguments[1]);
  As<Condition>(condition).origin = arguments[2];
  return condition;
}

Value Cause(Context& context, Arguments arguments) {
  if (!Is<Condition>(arguments[0])) return kFalse;
  const Value origin = As<Condition>(arguments[0]).origin;
  if (origin.IsPair() || origin == kNull) return origin;
  if (IsOfKind(arguments[0], ErrorKind::kFile)) return context.memory().Intern("file");
  if (IsOfKind(arguments[0], ErrorKind::kRead)) return context.memory().Intern("read");
  if (IsOfKind(arguments[0], ErrorKind::kSyntax)) return context.memory().Intern("syntax");
  return context.memory().Intern(origin == kTrue ? "error" : "failure");
}

}  // namespace

void AddErrorPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"raise object -> never", Raise,
           "Calls the current exception handler on the object. The handler must not return."},
          {"error message irritant ... -> never", RaiseError,
           "Raises a new error object with the message and the irritants."},
          {"error-object? object -> boolean", Predicate<IsErrorObject>,
           "Whether the object was made by error or a failed standard procedure, or is a "
           "condition."},
          {"error-object-message error-object", Message, "The error's message."},
          {"error-object-irritants error-object", Irritants, "The list of the error's irritants."},
          {"read-error? object -> boolean", Predicate<IsReadError>,
           "Whether the object is an error of read."},
          {"file-error? object -> boolean", Predicate<IsFileError>,
           "Whether the object is an error in opening or deleting a file."},
          {"%make-compound-condition message irritants components:list", MakeCompoundCondition,
           "An error object that stands for a new list of simple conditions."},
          {"%error-cause object", Cause,
           "A compound condition's components; or error, failure, file, read or syntax; or #f."},
          {"%fail who:symbol message:string irritant ... -> never", Fail,
           "Raises an error in the name of a standard procedure."},
          {"%uncaught object -> never", GiveUp, "Ends the request, as nothing handles the object."},
          {"%exit code:index -> never", Exit, "Ends the request with an exit code."},
      });
}

}  // namespace tarry::builtins
