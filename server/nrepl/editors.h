// What particular editors send and expect, beyond the protocol.

#ifndef SERVER_NREPL_EDITORS_H_
#define SERVER_NREPL_EDITORS_H_

#include <optional>
#include <string_view>

#include "proto/tarry.pb.h"
#include "server/nrepl/bencode.h"

namespace tarry::server::nrepl {

// Editors that were made for Clojure send some Clojure of their own, to learn about the server and
// to set it up. Evaluating that would show errors, and fill the history that undo goes back
// through. This gives the value to answer with, if `code` is one of those.
std::optional<std::string_view> AnswerToProbe(std::string_view code, bool has_session);

// The fields of `lookup` and `info`, for a name that is bound.
Message InfoOf(const v1::DescribeResponse& answer);

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_EDITORS_H_
