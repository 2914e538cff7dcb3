// Copies files between this machine and a session, for `tarry session`, the REPL and the kernel.
// A fault on this machine is thrown as std::invalid_argument, and one on the server as CallError.

#ifndef CLI_COMMON_FILE_TRANSFER_H_
#define CLI_COMMON_FILE_TRANSFER_H_

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "client/client.h"

namespace tarry::cli {

struct Transfer {
  std::string from;
  std::string to;
  std::uint64_t bytes = 0;
  std::uint64_t number = 0;  // For a put, that of its request.

  // "data.csv -> in/data.csv, 1.20 KB", and a line feed.
  std::string Describe() const;
};

// Makes the session if there is none. `file` may be "-", for standard input. If `path` is empty or
// ends with a slash, the file keeps its name.
Transfer PutLocalFile(Client& client, const std::string& session, const std::string& file,
                      std::string path, const std::stop_token& stop = {});
// `file` may be "-", for standard output. If it is empty or a directory, the file keeps its name.
// It is replaced wholly or not at all.
Transfer GetLocalFile(Client& client, const std::string& session, const std::string& path,
                      std::string file, const std::stop_token& stop = {});

std::string FileTable(const std::vector<v1::FileInfo>& files);
// A program chooses its files' names, so characters that would steer a terminal are spelt out.
std::string PrintablePath(std::string_view path);

}  // namespace tarry::cli

#endif  // CLI_COMMON_FILE_TRANSFER_H_
